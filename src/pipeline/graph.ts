import type { Plan } from "./plan.ts"
import type { Prepared } from "./scheduler.ts"
import { stagesIn } from "./stage.ts"
import { survey } from "./survey.ts"

export interface PlannedNode {
  readonly name: string
  /** The result that it is named after, for an output. */
  readonly label?: string
  /** Indices of earlier nodes. */
  readonly inputs: readonly number[]
}

export interface GraphNode extends PlannedNode {
  readonly cached: boolean
  /** False if it depends on a function with no key, so that every run computes it. */
  readonly cacheable: boolean
}

export const titleOf = ({ name, label }: PlannedNode): string => (label && label !== name ? `${name} (${label})` : name)

export const nodesIn = (plan: Plan): PlannedNode[] =>
  plan.order.map((stage) => {
    const { name, inputs, offer } = stage.definition
    const before = offer ? [offer.to] : stagesIn([inputs, plan.offersTo.get(stage)?.map(({ value }) => value)])
    return {
      name,
      label: plan.labelOf.get(stage),
      inputs: [...new Set(before)].map((input) => plan.order.indexOf(input)),
    }
  })

/** The stages in order, with what a run would compute. Nothing is written. */
export const graphOf = ({ plan, identities, environment }: Prepared): GraphNode[] => {
  const decided = survey(plan, identities, environment, false)
  return nodesIn(plan).map((node, i) => ({
    ...node,
    cached: decided.get(plan.order[i]) !== "compute",
    cacheable: identities.of(plan.order[i]).cacheable,
  }))
}
