import { setTimeout as sleep } from "node:timers/promises"
import { test } from "uvu"
import * as assert from "uvu/assert"
import { dot } from "../../src/algebra/vector.ts"
import { doubles, scoped } from "../../src/runtime/arena.ts"
import { onTeam } from "../../src/runtime/team.ts"
import { throwsTagged } from "../support/assertions.ts"
import { random } from "../support/meshes.ts"
import { untilWorkersHelp, withTeam } from "../support/team.ts"

const sums = () =>
  scoped(() => {
    const next = random(3)
    const x = doubles(500_000)
    for (let i = 0; i < x.length; i++) x[i] = next() * 10 ** (6 * next())
    return Array.from({ length: 20 }, () => dot(x, x))
  })

for (const members of [2, 5]) {
  test(`${members} members share the blocks and give the bits of one`, () => {
    const alone = sums()
    return withTeam(members, (team) => untilWorkersHelp(team, sums, (shared) => assert.equal(shared, alone)))
  })
}

test("a dead worker fails the next kernel instead of hanging it", () =>
  withTeam(2, async (team) => {
    await untilWorkersHelp(team, sums, () => {})
    await team.crew.pool.threads[0].terminate()
    await sleep(50)
    throwsTagged(() => onTeam(team, sums), "WorkerFailed", /--workers 1/)
  }))

test.run()
