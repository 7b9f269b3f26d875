import type { History } from "../output/history.ts"
import { periodicStatistics } from "../output/periodic.ts"
import { Stage } from "../pipeline/stage.ts"

/** A declared march. Outputs attach to it, and it runs once for all of them. */
export class Run<View> {
  /** The collector of sinks. */
  readonly march: Stage<readonly unknown[]>
  /** The collector of periodic outputs, which share the period of the slowest. */
  readonly periods: Stage<readonly unknown[]>
  /** For the compiler only: what outputs can read. */
  declare readonly view: View

  constructor(march: Stage<readonly unknown[]>) {
    this.march = march
    this.periods = new Stage({
      name: "periodic statistics",
      inputs: {},
      run: (_, { offers, warn }) =>
        periodicStatistics(
          offers.map(({ value }) => value as History),
          warn,
        ),
    })
  }
}
