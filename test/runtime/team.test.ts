import { setTimeout as sleep } from "node:timers/promises"
import * as Effect from "effect/Effect"
import { test } from "uvu"
import * as assert from "uvu/assert"
import { dot } from "../../src/algebra/vector.ts"
import { doubles, scoped } from "../../src/runtime/arena.ts"
import { acquireTeam, onTeam } from "../../src/runtime/team.ts"
import { throwsTagged } from "../support/assertions.ts"
import { random } from "../support/meshes.ts"

const withTeam = (members, body) =>
  Effect.runPromise(Effect.scoped(Effect.flatMap(acquireTeam(members), (team) => Effect.promise(() => body(team)))))

const sums = () =>
  scoped(() => {
    const next = random(3)
    const x = doubles(500_000)
    for (let i = 0; i < x.length; i++) x[i] = next() * 10 ** (6 * next())
    return Array.from({ length: 20 }, () => dot(x, x))
  })

/** Workers join when they have started; until then the main thread does all the work. */
const untilWorkersHelp = async (team, check) => {
  for (let attempt = 0; team.delegated < 100; attempt++) {
    assert.ok(attempt < 500, "no worker ever took a block")
    check(onTeam(team, sums))
    await sleep(20)
  }
}

for (const members of [2, 5]) {
  test(`${members} members share the blocks and give the bits of one`, () => {
    const alone = sums()
    return withTeam(members, (team) => untilWorkersHelp(team, (shared) => assert.equal(shared, alone)))
  })
}

test("a dead worker fails the next kernel instead of hanging it", () =>
  withTeam(2, async (team) => {
    await untilWorkersHelp(team, () => {})
    await team.crew.pool.threads[0].terminate()
    await sleep(50)
    throwsTagged(() => onTeam(team, sums), "WorkerFailed", /--workers 1/)
  }))

test.run()
