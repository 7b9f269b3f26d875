/** Where synchronous code meets Effect. */
import * as Cause from "effect/Cause"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import type * as Scope from "effect/Scope"
import { Lifetime, shrinkArena } from "../runtime/arena.ts"
import { WakelineError, withContext } from "../runtime/errors.ts"

/** What is thrown becomes a failure. */
export const attempt = <A>(body: () => A): Effect.Effect<A, WakelineError> =>
  Effect.try({ try: body, catch: (thrown) => withContext(thrown, {}) })

/** Signals are delivered only when the event loop turns, which yielding to Effect alone does not make it do. */
export const breathe: Effect.Effect<void> = Effect.async((resume) => {
  setImmediate(() => resume(Effect.void))
})

export const acquireLifetime: Effect.Effect<Lifetime, never, Scope.Scope> = Effect.acquireRelease(
  Effect.sync(() => new Lifetime()),
  (lifetime) =>
    Effect.sync(() => {
      lifetime.release()
      shrinkArena()
    }),
)

export const interrupted = (): WakelineError => new WakelineError("Interrupted", "Interrupted.")

export const failOnAbort = (signal: AbortSignal): Effect.Effect<never, WakelineError> =>
  Effect.async((resume) => {
    const fail = (): void => resume(Effect.fail(interrupted()))
    if (signal.aborted) return fail()
    signal.addEventListener("abort", fail)
    return Effect.sync(() => signal.removeEventListener("abort", fail))
  })

export const errorOf = (cause: Cause.Cause<WakelineError>): WakelineError =>
  Cause.isInterruptedOnly(cause) ? interrupted() : withContext(Cause.squash(cause), {})

/** Rejects with a `WakelineError`, once all that the effect holds is released. */
export const toPromise = async <A>(effect: Effect.Effect<A, WakelineError>, signal?: AbortSignal): Promise<A> => {
  const exit = await Effect.runPromiseExit(signal?.aborted ? Effect.interrupt : effect, { signal })
  if (Exit.isFailure(exit)) throw errorOf(exit.cause)
  return exit.value
}
