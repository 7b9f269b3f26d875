/** Makes elements. Text only ever becomes a text node or an attribute's value. */

export type Child = Node | string | false | undefined
type Attributes = Readonly<Record<string, string | number | undefined>>

const filled = <E extends Element>(element: E, attributes: Attributes, children: readonly Child[]): E => {
  for (const [name, value] of Object.entries(attributes))
    if (value !== undefined) element.setAttribute(name, String(value))
  element.append(...children.filter((child) => child !== undefined && child !== false))
  return element
}

export const html = <Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] => filled(document.createElement(tag), attributes, children)

export const svg = (tag: string, attributes: Attributes = {}, ...children: Child[]): SVGElement =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children)

export const button = (text: string, action: () => void, label?: string): HTMLButtonElement => {
  const element = html("button", { type: "button", "aria-label": label }, text)
  element.addEventListener("click", action)
  return element
}

/** A labelled menu. `choose` gets the value that stands beside the chosen text. */
export const menu = <A>(
  label: string,
  options: readonly (readonly [text: string, value: A])[],
  choose: (value: A) => void,
): HTMLElement => {
  const select = html("select", { "aria-label": label }, ...options.map(([text]) => html("option", {}, text)))
  select.addEventListener("change", () => choose(options[select.selectedIndex][1]))
  return html("label", {}, label, select)
}

export const checkbox = (label: string, checked: boolean, change: (checked: boolean) => void): HTMLElement => {
  const input = html("input", { type: "checkbox" })
  input.checked = checked
  input.addEventListener("change", () => change(input.checked))
  return html("label", {}, input, label)
}

/** Calls `resize` once the element is laid out, and whenever its width changes. */
export const onWidth = (element: HTMLElement, resize: (width: number) => void): void => {
  let known = 0
  new ResizeObserver(() => {
    const width = element.clientWidth
    if (width === known || width === 0) return
    known = width
    // A change of size inside the observer's own call is reported as an error.
    requestAnimationFrame(() => resize(width))
  }).observe(element)
}
