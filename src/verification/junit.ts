import { escapeXml } from "../formats/xml.ts"
import type { Verdict } from "./suite.ts"

export interface JunitSuite {
  readonly name: string
  readonly seconds: number
  readonly properties: Readonly<Record<string, string>>
  readonly verdicts: readonly Verdict[]
}

const tag = (
  name: string,
  attributes: Readonly<Record<string, string | number>>,
  children: readonly string[] = [],
): string[] => {
  const opening = [
    name,
    ...Object.entries(attributes).map(([key, value]) => `${key}="${escapeXml(String(value))}"`),
  ].join(" ")
  return children.length === 0
    ? [`<${opening}/>`]
    : [`<${opening}>`, ...children.map((line) => `  ${line}`), `</${name}>`]
}

const countsOf = (verdicts: readonly Verdict[]): Record<"tests" | "failures", number> => ({
  tests: verdicts.length,
  failures: verdicts.filter(({ ok }) => !ok).length,
})

const testCase = ({ case: classname, quantity, source, ok, message = "" }: Verdict): string[] =>
  tag("testcase", { classname, name: `${quantity} against ${source}` }, ok ? [] : tag("failure", { message }))

/** A suite for each case and a test for each check. */
export const junitText = (suites: readonly JunitSuite[]): string => {
  const lines = suites.flatMap(({ name, seconds, properties, verdicts }) =>
    tag("testsuite", { name, ...countsOf(verdicts), time: seconds }, [
      ...tag(
        "properties",
        {},
        Object.entries(properties).flatMap(([key, value]) => tag("property", { name: key, value })),
      ),
      ...verdicts.flatMap(testCase),
    ]),
  )
  const all = countsOf(suites.flatMap(({ verdicts }) => verdicts))
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    ...tag("testsuites", { name: "wakeline verify", ...all }, lines),
    "",
  ].join("\n")
}
