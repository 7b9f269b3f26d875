import { setTimeout as sleep } from "node:timers/promises"
import * as Effect from "effect/Effect"
import * as assert from "uvu/assert"
import { acquireTeam, onTeam } from "../../src/runtime/team.ts"

export const withTeam = (members, body) =>
  Effect.runPromise(Effect.scoped(Effect.flatMap(acquireTeam(members), (team) => Effect.promise(() => body(team)))))

/** Workers join when they have started; until then the main thread does all the work. */
export const untilWorkersHelp = async (team, work, check) => {
  for (let attempt = 0; team.delegated < 100; attempt++) {
    assert.ok(attempt < 500, "no worker ever took a block")
    check(onTeam(team, work))
    await sleep(20)
  }
}
