import type { Browser } from "playwright-core"
import { suite } from "uvu"
import * as assert from "uvu/assert"
import { Check, Coupling, Engine, Flow, Mesh, Output, Pipeline } from "../../src/index.ts"
import { chromiumPath, launchBrowser, withReport } from "../support/browser.ts"
import { cavityFlow, solverFile } from "../support/cases.ts"
import { bundled, coarseFlag, compute, scratch, scratchFile, set, wakeline, wakelineJson } from "../support/run.ts"

const test = suite("reports in Chromium")
let browser: Browser
test.before(async () => {
  browser = await launchBrowser()
})
test.after(() => browser?.close())

const sectionOf = (page, title) => page.locator("section", { has: page.getByRole("heading", { name: title }) })
const choose = (page, label, option) => page.getByLabel(label, { exact: true }).selectOption(option)
const plotsIn = async (page, title) => {
  await sectionOf(page, title).locator(".uplot").first().waitFor()
  return sectionOf(page, title).locator(".uplot").count()
}

/** The viewer's pixels, once it has drawn them sharply. */
const pictureIn = async (page) => {
  await page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
  await page.waitForFunction(() => document.querySelector(".viewport canvas").width > 2000)
  return page.locator(".viewport canvas").evaluate((canvas) => canvas.toDataURL())
}

/** Every action must give a picture that has not been seen. */
const assertEachRedraws = async (page, actions) => {
  const seen = [await pictureIn(page)]
  for (const action of actions) {
    await action()
    const picture = await pictureIn(page)
    assert.not.ok(seen.includes(picture), String(action))
    seen.push(picture)
  }
}

const drag = async (page, target, from, to) => {
  await target.scrollIntoViewIfNeeded()
  const { x, y, width, height } = await target.boundingBox()
  await page.mouse.move(x + from * width, y + height / 2)
  await page.mouse.down()
  await page.mouse.move(x + to * width, y + height / 2, { steps: 3 })
  await page.mouse.up()
}

test("a coupled run shows its references, fields, iterations, mesh quality, stages and versions", async () => {
  const given = set({ mesh: coarseFlag, timeStep: 0.01, endTime: 0.16 })
  const { json } = await wakelineJson(["run", bundled("turek-hron/fsi.ts"), ...given, "--workers", "1"])
  await withReport(browser, json.outputFolder, async (page) => {
    assert.match(await page.locator("tr", { hasText: "drag.mean" }).innerText(), /460\.5.*Turek and Hron/s)
    assert.equal([await plotsIn(page, "Histories"), await plotsIn(page, "Mesh quality")], [12, 3])
    assert.match(await sectionOf(page, "Iterations").innerText(), "Coupling iterations")
    assert.is(await page.locator(".stages g.computed").count(), json.stages.length)
    assert.match(await sectionOf(page, "Parameters").innerText(), /endTime\s+0\.16/)
    assert.match(await sectionOf(page, "Versions").innerText(), process.versions.node)

    await assertEachRedraws(page, [
      () => choose(page, "Field", "pressure"),
      () => page.getByLabel("Frame").fill("3"),
      () => choose(page, "Motion", "× 1000"),
      () => page.getByLabel("Cells").check(),
      () => page.getByLabel("Zoom in").click(),
    ])
    assert.is(await page.locator(".colour-bar strong").innerText(), "pressure")
    assert.ok((await page.locator(".bar span").count()) >= 2)
    assert.is(await page.locator(".player output").innerText(), "time 0.06, step 6")
    await page.getByRole("button", { name: "Play" }).click()
    await page.waitForFunction(() => document.querySelector(".player input").value !== "3")
  })
})

test("a 3D run shows a slice and the surface, and turns", async () => {
  const given = set({ dimension: 3, cells: 6, endTime: 0.1 })
  const { json } = await wakelineJson(["run", bundled("flow/cavity.ts"), ...given])
  await withReport(browser, json.outputFolder, (page) =>
    assertEachRedraws(page, [
      () => choose(page, "View", "slice"),
      () => choose(page, "View", "surface"),
      () => drag(page, page.locator(".viewport canvas"), 0.5, 0.55),
    ]),
  )
})

test("zooming a history gives the spectrum of that stretch", async () => {
  const tones = Pipeline.solver("two tones", {
    initial: () => 0,
    improve: (_old, _guess, _input, { time }) => ({ state: Math.sin(2 * Math.PI * (time < 4 ? 3 : 7) * time) }),
    output: (y) => ({ y }),
  })
  const out = scratch()
  await compute({ y: Output.value(Pipeline.march(tones, { timeStep: 0.02, endTime: 9 }), "y") }, { out })
  await withReport(browser, out, async (page) => {
    const history = page.locator(".u-over").first()
    const peakNear = async (expected, from) => {
      const caption = await page.getByText(from).innerText()
      assert.ok(Math.abs(Number(caption.split("peak at ")[1]) - expected) < 0.03, caption)
    }
    await peakNear(7, "Spectrum from 6 to 9")
    await drag(page, history, 0.05, 0.4)
    await peakNear(3, "Spectrum from 0.4")
    await history.dblclick()
    await peakNear(7, "Spectrum from 6 to 9")
  })
})

test("a failed run marks the place of its failure on the mesh", async () => {
  const displacement = ([x, y], time) => [x === 0.75 && y === 0.25 ? time : 0, 0]
  const run = Pipeline.march(Coupling.movingMesh({ flow: cavityFlow(), displacement }), { timeStep: 0.05, endTime: 1 })
  const out = scratch()
  const error = await compute({ energy: Output.kineticEnergy(run) }, { out }).catch((thrown) => thrown)
  await withReport(browser, out, async (page) => {
    assert.is(await page.locator(".badge").innerText(), "failed")
    assert.is(await page.locator(".notice.bad").innerText(), error.message)
    assert.match(await page.locator(".stages .failed").textContent(), "march")
    assert.ok((await plotsIn(page, "Histories")) >= 1)
    await pictureIn(page)
    const { width, height } = await page.locator(".viewport canvas").boundingBox()
    const [x, y] = await page.locator(".failure .ring").evaluate(({ cx, cy }) => [cx.baseVal.value, cy.baseVal.value])
    const marked = [0.5 + (x - width / 2) / height, 0.5 - (y - height / 2) / height]
    assert.ok(Math.hypot(marked[0] - error.context.place[0], marked[1] - error.context.place[1]) < 0.04, `${marked}`)
  })
})

test("names that look like code stay text", async () => {
  const names = ["<script>alert(1)</script>", "</script><img src=x onerror=alert(2)><!--", "=1+1"]
  const pipeline = Pipeline.define(
    {
      name: `</title>${names[0]}`,
      checks: [Check.near(names[2], 1e6, { relative: 0.1, source: names[1] })],
    },
    () => {
      const mesh = Mesh.fromCells({
        points: [0, 1].flatMap((y) => [0, 1, 2].map((x) => [x, y])),
        cells: [0, 1].map((i) => [i, i + 1, i + 4, i + 3]),
        boundaries: {
          [names[0]]: [3, 4].map((i) => [i, i + 1]),
          [names[1]]: [0, 1].map((i) => [i, i + 1]),
          [names[2]]: [0, 2].map((i) => [i, i + 3]),
        },
      })
      const boundaries = Object.fromEntries(names.map((name, i) => [name, Flow.movingWall([i === 0 ? 1 : 0, 0])]))
      const run = Pipeline.march(cavityFlow({ boundaries }, mesh), { timeStep: 0.1, endTime: 0.3 })
      return Object.fromEntries(names.map((name) => [name, Output.force(run, name).x]))
    },
  )
  const out = scratch()
  await Engine.run(pipeline, { out, workers: 1 })
  await withReport(browser, out, async (page) => {
    assert.is(await page.title(), `</title>${names[0]}: failed`)
    assert.is(await plotsIn(page, "Histories"), 3)
    assert.equal(await sectionOf(page, "Histories").locator("figcaption").allInnerTexts(), names)
    assert.equal(await sectionOf(page, "Results").locator("td:first-child").allInnerTexts(), names)
    assert.is(await page.locator("img, body script:not([id])").count(), 0)
  })
})

test("a sweep, a convergence study and a verification have pages with plots", async () => {
  const header = `parameters: { rate: 1, timeStep: 0.1 }, checks: [
    Check.near("y", Math.exp(-1), { relative: 0.1, source: "exact" }),
    Check.near("y", 1, { relative: 0.1, source: "wrong" })]`
  const file = scratchFile("toy.ts", solverFile(header, "return { state: y / (1 + given.rate * dt) }"))
  const [sweep, study, verification] = [scratch(), scratch(), scratch()]
  await Promise.all(
    [
      ["sweep", file, "--vary", "rate=2,3,4", "--out", sweep],
      ["converge", file, "--vary", "timeStep=0.04,0.02,0.01", "--out", study],
      ["verify", file, "--out", verification],
    ].map((words) => wakeline([...words, "--workers", "1"])),
  )
  await withReport(browser, sweep, async (page) => {
    assert.is(await plotsIn(page, "Plots"), 1)
    await page.getByRole("link", { name: "report" }).nth(1).click()
    await page.waitForURL(/rate.*3/)
    assert.match(await sectionOf(page, "Parameters").innerText(), /rate\s+3/)
  })
  await withReport(browser, study, async (page) => {
    assert.is(await plotsIn(page, "Convergence"), 1)
    assert.match(await page.locator("figcaption").innerText(), /y: order 0\.9\d/)
  })
  await withReport(browser, verification, async (page) => {
    assert.is(await page.locator("h1").innerText(), "1 passed, 1 failed")
    assert.is(await plotsIn(page, "Checks"), 1)
    assert.match(await page.locator("tr", { hasText: "wrong" }).innerText(), "failed")
  })
})

if (chromiumPath) test.run()
else console.log("Skipping the tests of reports in a browser: Chromium is not installed.")
