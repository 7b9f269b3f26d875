import { readFileSync } from "node:fs"
import { join } from "node:path"
import fc from "fast-check"
import { test } from "uvu"
import * as assert from "uvu/assert"
import { readSeries } from "../../src/formats/table/series.ts"
import { Flow, Mesh, Output, Pipeline, Signal } from "../../src/index.ts"
import { allNear, near, rejectsTagged, throwsTagged } from "../support/assertions.ts"
import { compute, evaluated, scratchFile } from "../support/run.ts"

const read = (content, options = {}, warn = assert.unreachable) =>
  readSeries(Buffer.from(content), "a.csv", options, warn)

const clean = "time,speed\n0,1.5\n0.25,-0.001\n1,1200\n"
const spellings = {
  semicolons: "Zeit;Wert\r\n0;1,5\r\n0,25;-1,0E-3\r\n1;1.200\r\n",
  tabs: "0\t1.5\r.25\t-1.0D-3\r1.\t+1.2d3",
  spaces: "# run 12 of 2024\n# time (s)  speed (m/s)\n  0   1.5\n\n 0.25 −0.001 # odd\n 1 1200\n",
  "spaces and decimal commas": "0 1,5\n0,25 -0,001\n1 1200\n",
  "quoted decimal commas": '"t","v"\n"0","1,5"\n"0,25","-0,001"\n"1","1 200"\n',
  "a padded title and a row of units":
    '\ufeffsep=,\n"Pump 3, run 2",,\nRate,100,\n,,\ntime,speed,\n[s],[m/s],\n0,1.5,\n,,\n0.25,-0.001,\n1,"1,200",\n',
  "row numbers and notes": ",speed,time,note\n0,1.5,0,ok\n1,-0.001,0.25,\n2,1200,1,end\n",
  "a line break in a name": '"time\n(s)",speed\n0,1.5\n0.25,-0.001\n1,1200\n',
  "UTF-16": Buffer.from(`\ufeff${clean}`, "utf16le"),
  "Windows-1252": Buffer.from(`Messung bei 20 °C\n${clean}`, "latin1"),
}
for (const [name, content] of Object.entries(spellings)) {
  test(`a table with ${name} reads as the clean one`, () => assert.equal(read(content), read(clean)))
}

test("columns are chosen by name or position, and scaled", () => {
  const content = "n;Time [ms];Lift (mm)\n1;0;5\n2;20;7\n"
  for (const column of ["lift", "Lift (mm)", 3]) {
    assert.equal(read(content, { column, timeScale: 1e-3, scale: 2 }), {
      times: Float64Array.of(0, 0.02),
      values: Float64Array.of(10, 14),
    })
  }
  const warnings = []
  read(`${content}Total;;12\n`, { column: 3, timeScale: 1 }, (text) => warnings.push(text))
  assert.match(warnings.join(), /in mm, and were not converted.*from line 4/)
})

test("what is ambiguous or broken is refused, with the cause", () => {
  const faults = [
    ["0;1,234\n1;2,500\n", /line 1: "1,234" is ambiguous/],
    ["0;1,5\n1;2.5\n", /line 2: .*another decimal mark/],
    ["t,v\n0,0,1,5\n0,5,2,5\n", /4 cells, but the header has 2/],
    ["0,1\n1,2,5\n2,3\n", /line 2: the row has 3 cells/],
    ["t,v\n0,\n1,2\n2,3\n", /line 2: column 2 is empty/],
    ["t,v\nNaN,1\n1,2\n2,3\n", /line 2: column 1 holds "NaN"/],
    ["t,v\n0,1\n1,1e999\n2,3\n", /line 3/],
    ["t,v\n0,1\n2,2\n1,3\n", /line 4: the time 1 follows 2/],
    ["t,a,b\n0,1,2\n1,2,3\n", /beside the time: a, b/],
    ["t (ms),v\n0,1\n1,2\n", /timeScale: 0.001/],
    ["t,v\n", /holds no table/],
    ["PK\x03\x04", /save the sheet as CSV/],
  ]
  for (const [content, cause] of faults) throwsTagged(() => read(content), "InvalidInput", cause)
  throwsTagged(() => read(clean, { column: "sped" }), "InvalidInput", /Did you mean speed/)
  allNear(read("0;1,234\n1;2,500\n", { decimal: "," }).values, [1.234, 2.5], 0)
})

test("a mutated table gives finite numbers or a refusal", () => {
  const edit = fc.tuple(fc.nat(), fc.nat(3), fc.constantFrom(...'\0\n\r\t ,;."#e-9x'))
  const mutated = fc.property(
    fc.constantFrom(...Object.values(spellings)),
    fc.array(edit, { maxLength: 6 }),
    (content, edits) => {
      const text = edits.reduce(
        (all, [at, cut, put]) => all.slice(0, at % all.length) + put + all.slice((at % all.length) + cut),
        String(content),
      )
      try {
        const { times, values } = read(text, {}, () => {})
        return [...times, ...values].every(Number.isFinite)
      } catch (error) {
        return error._tag === "InvalidInput"
      }
    },
  )
  fc.assert(mutated, { seed: 4, numRuns: 3000 })
})

test("a table is linear between its rows, and may be held or repeated", async () => {
  const rows = [
    [1, 0],
    [2, 4],
    [2, 6],
    [4, 2],
  ]
  const at = async (options, times) => {
    const signal = await evaluated(Signal.table(rows, options))
    return times.map((time) => Signal.valueAt(signal, time))
  }
  assert.equal(await at({}, [0, 1.5, 2, 3, 4]), [0, 2, 6, 4, 2])
  assert.equal(await at({ beyond: "hold" }, [-9, 9, Infinity]), [0, 2, 2])
  assert.equal(await at({ beyond: "periodic" }, [0, 7.5]), [4, 2])
  assert.equal(await at({ beyond: "periodic", period: 5 }, [5, 6.5]), [1, 2])
  await rejectsTagged(at({}, [4.1]), "InvalidInput", /runs from time 1 to 4/, /"hold"/)
  await rejectsTagged(at({ period: 5 }, []), "InvalidInput", /periodic/)
})

test("a file drives an inlet, and a march beyond its end is refused", async () => {
  const inflowUntil = (endTime) => {
    const flow = Flow.incompressible(Mesh.rectangle({ size: [1, 2], cells: [3, 3] }), {
      density: 1,
      dynamicViscosity: 1,
      boundaries: {
        left: Flow.inflow({ velocity: [Signal.fromCsv(scratchFile("u.csv", "t;u\n0;0\n0,1;1\n1;2,8\n")), 0] }),
        right: Flow.pressure(0),
        bottom: Flow.slip(),
        top: Flow.slip(),
      },
    })
    return compute({ flux: Output.flux(Pipeline.march(flow, { timeStep: 0.1, endTime }), "right") })
  }
  near((await inflowUntil(0.5)).results.flux, 3.6, 1e-3)
  await rejectsTagged(inflowUntil(7), "InvalidInput", /to 1, but the run needs it at 7/)
})

const corpus = process.env.WAKELINE_CORPUS
if (!corpus) console.log("Skipping other people's tables: WAKELINE_CORPUS is not set.")
;(corpus ? test : test.skip)("other people's tables are read", () => {
  const cases = [
    ["el-centro-acceleration.csv", { scale: 1 }, 1, 0.02, 0.0063],
    ["rolling-tank-angle.csv", {}, 0, 1.1045301269e-2, 1.939992266e-2],
    ["hysing-case1.txt", { column: 4 }, 0, 2.168239e-3, 0.5000012],
    ["turek-hron-fsi3-last-period.csv", { column: "uy" }, 1, 6.252, 2.466708e-2],
    ["turek-hron-fsi3-precice-tip.log", { column: "Displacement1" }, 1, 0.002, -3.9073911e-9],
  ]
  for (const [file, options, row, time, value] of cases) {
    const { times, values } = read(readFileSync(join(corpus, "reference", file)), options)
    allNear([times[row], values[row]], [time, value], 1e-15, file)
  }
})

test.run()
