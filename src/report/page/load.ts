import type { ArrayReference, Page } from "../content.ts"

const arrayTypes = { Float64Array, Int32Array, Uint16Array, Uint8Array }

const textOf = (id: string): string => document.getElementById(id)?.textContent ?? ""

const decoded = ({ array, line }: ArrayReference, lines: readonly string[]): ArrayBufferView => {
  const text = atob(lines[line])
  const bytes = new Uint8Array(text.length)
  for (let i = 0; i < bytes.length; i++) bytes[i] = text.charCodeAt(i)
  return new arrayTypes[array](bytes.buffer)
}

/** The content that the page's file holds. */
export const loadPage = (): Page => {
  const lines = textOf("arrays").split("\n")
  return JSON.parse(textOf("content"), (_, value) => (value?.array ? decoded(value, lines) : value))
}
