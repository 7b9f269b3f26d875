// Small cases for tests of the machinery round the solvers.
import { Flow, Mesh, Output, Pipeline } from "../../src/index.ts"

export const cavityFlow = (options = {}, mesh = Mesh.rectangle({ size: [1, 1], cells: [8, 8] })) =>
  Flow.incompressible(mesh, {
    density: 1,
    dynamicViscosity: 0.1,
    boundaries: { left: Flow.wall(), right: Flow.wall(), bottom: Flow.wall(), top: Flow.movingWall([1, 0]) },
    ...options,
  })

export const cavityResults = (flow, marching = {}) => {
  const run = Pipeline.march(flow, { timeStep: 0.1, endTime: 1, ...marching })
  return { energy: Output.kineticEnergy(run), fields: Output.vtk(run, { every: 0.4 }) }
}

/** dy/dt = −y by implicit Euler. `guard` sees every attempt at a step, and may throw or spoil it. */
export const decay = (guard = (_clock) => 0) =>
  Pipeline.solver("decay", {
    initial: () => ({ y: Float64Array.of(1), dt: 0 }),
    improve: (old, _guess, _input, clock) => ({
      state: { y: old.y.map((y) => y / (1 + clock.dt)), dt: clock.dt },
      residual: guard(clock),
    }),
    output: ({ y, dt }) => ({ y: y[0], dt }),
  })

/** The names of the stages that were computed. */
export const computedIn = ({ stages }) => stages.filter(({ cached }) => !cached).map(({ name }) => name)

/** A pipeline file whose solver is `body`, for tests of the command. */
export const solverFile = (header, body) => `
import { Check, Output, Pipeline } from "wakeline"
export default Pipeline.define({ name: "toy", ${header} }, (given) => {
  const solver = Pipeline.solver("toy", {
    initial: Pipeline.keyed([], () => 1),
    improve: Pipeline.keyed(given.rate, (y, _guess, _input, { dt }) => { ${body} }),
    output: Pipeline.keyed([], (y) => ({ y })),
  })
  return { y: Output.value(Pipeline.march(solver, { timeStep: given.timeStep ?? 0.1, endTime: 1 }), "y") }
})`
