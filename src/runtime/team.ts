/** The main thread and resident Piscina workers, sharing out the blocks of each kernel. */
import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import type { Piscina } from "piscina"
import { messageOf, WakelineError } from "./errors.ts"
import { JobBoard } from "./job-board.ts"
import { machine } from "./module.ts"
import type { Membership } from "./worker.ts"

const patienceSeconds = 30

export class Team {
  private readonly board: JobBoard
  readonly pool: Piscina
  private failure = "it trapped or stopped answering"
  /** Blocks that the workers, and not the main thread, have run. */
  delegated = 0

  constructor(pool: Piscina, members: number) {
    const { exports, compiled, memory } = machine()
    this.pool = pool
    this.board = new JobBoard(exports, members)
    const fail = (cause: unknown): void => {
      this.failure = messageOf(cause)
      this.board.fail()
    }
    pool.on("error", fail)
    for (let member = 1; member < members; member++) {
      const membership: Membership = { compiled, memory, board: this.board.buffer, member, members }
      pool.run(membership).catch(fail)
    }
  }

  run(symbol: string, blocks: Int32Array, args: readonly number[]): number {
    const count = blocks.length - 1
    this.board.post(symbol, blocks, args)
    this.delegated += count - this.board.work(0)
    if (!this.board.awaitBlocks(patienceSeconds)) {
      throw new WakelineError("WorkerFailed", `A worker thread failed: ${this.failure}`, {
        advice: "run again, or use --workers 1",
      })
    }
    return this.board.sumOfResults(count)
  }
}

const startTeam = async (members: number): Promise<Team> => {
  const { Piscina } = await import("piscina")
  // Always the built file, and none of this thread's loaders: they do not work in a worker.
  const filename = new URL("../../dist/runtime/worker.js", import.meta.url).href
  return new Team(new Piscina({ filename, execArgv: [], minThreads: members - 1, maxThreads: members - 1 }), members)
}

/** A team of `members` threads, the main one included, for the life of the scope. One member needs no team. */
export const acquireTeam = (members: number): Effect.Effect<Team | undefined, never, Scope.Scope> =>
  members === 1
    ? Effect.succeed(undefined)
    : Effect.acquireRelease(
        Effect.promise(() => startTeam(members)),
        (team) => Effect.promise(() => team.pool.destroy()),
      )

let active: Team | undefined

export const activeTeam = (): Team | undefined => active

/** Runs the kernels of a synchronous `body` on `team`. */
export const onTeam = <T>(team: Team | undefined, body: () => T): T => {
  const outer = active
  active = team
  try {
    return body()
  } finally {
    active = outer
  }
}
