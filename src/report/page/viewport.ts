/** A canvas that paints layers, and a camera that the reader moves. */
import { type Box, type Camera, framing, projected, spanOf, turned } from "../../output/picture/camera.ts"
import { type Layer, paint } from "../../output/picture/paint.ts"
import { Raster } from "../../output/picture/raster.ts"
import { button, html, onWidth, svg } from "./dom.ts"

const margin = 14
const heights = { least: 240, most: 560 }
const radiansPerPixel = 0.008

export class Viewport {
  readonly element: HTMLElement
  private readonly canvas = html("canvas", { tabindex: 0, role: "img", "aria-label": "The field on the mesh" })
  private readonly overlay = svg("svg")
  private readonly box: Box
  private readonly dimension: number
  private readonly failure: readonly number[] | undefined
  private readonly size = { width: 0, height: 0 }
  private layers: readonly Layer[] = []
  /** The turn and tilt to go back to, and the present ones. */
  private home: readonly number[]
  private angles: readonly number[]
  private camera!: Camera
  private pending = false
  private sharpening = 0

  constructor(box: Box, dimension: number, angles: readonly number[], failure?: readonly number[]) {
    this.box = box
    this.dimension = dimension
    this.failure = failure
    this.home = angles
    this.angles = angles
    const tools = [
      button("+", () => this.zoom(1.6), "Zoom in"),
      button("−", () => this.zoom(1 / 1.6), "Zoom out"),
      button("Fit", () => this.lookFrom(this.home)),
      failure && button("Go to the failure", () => this.closeInOn(failure)),
    ]
    this.element = html("div", { class: "viewport" }, this.canvas, this.overlay, html("div", {}, ...tools))
    onWidth(this.element, (width) => {
      const span = spanOf(box, turned(angles[0], angles[1]))
      const natural = ((width - 2 * margin) * span.height) / span.width + 2 * margin || 0
      const height = Math.round(Math.max(heights.least, Math.min(heights.most, natural)))
      Object.assign(this.size, { width, height })
      this.canvas.style.height = `${height}px`
      this.lookFrom(this.home)
    })
    this.listen()
  }

  show(layers: readonly Layer[]): void {
    this.layers = layers
    this.redraw()
  }

  lookFrom(angles: readonly number[]): void {
    this.home = angles
    this.angles = angles
    this.move(framing(this.box, turned(angles[0], angles[1]), this.size, margin))
  }

  private move(change: Partial<Camera>): void {
    this.camera = { ...this.camera, ...change }
    this.redraw()
  }

  private closeInOn(place: readonly number[]): void {
    const whole = framing(this.box, this.camera.axes, this.size, margin)
    this.move({ centre: [0, 1, 2].map((axis) => place[axis] ?? 0), zoom: 8 * whole.zoom })
  }

  /** By pixels to the right and down. */
  private pan(x: number, y: number): void {
    const { axes, centre, zoom } = this.camera
    this.move({ centre: centre.map((at, k) => at - (x * axes[0][k] - y * axes[1][k]) / zoom) })
  }

  /** The pixel that is (x, y) from the middle stays where it is. */
  private zoom(factor: number, x = 0, y = 0): void {
    this.pan(-x, -y)
    this.move({ zoom: factor * this.camera.zoom })
    this.pan(x, y)
  }

  private listen(): void {
    const { canvas, size } = this
    canvas.addEventListener("pointerdown", ({ pointerId }) => canvas.setPointerCapture(pointerId))
    canvas.addEventListener("pointermove", ({ pointerId, movementX, movementY, shiftKey }) => {
      if (!canvas.hasPointerCapture(pointerId)) return
      if (this.dimension === 2 || shiftKey) return this.pan(movementX, movementY)
      this.angles = [this.angles[0] - radiansPerPixel * movementX, this.angles[1] + radiansPerPixel * movementY]
      this.move({ axes: turned(this.angles[0], this.angles[1]) })
    })
    canvas.addEventListener("dblclick", () => this.lookFrom(this.home))
    canvas.addEventListener("wheel", (event) => {
      // Until the picture is clicked, the wheel scrolls the page.
      if (document.activeElement !== canvas && !event.ctrlKey) return
      event.preventDefault()
      this.zoom(Math.exp(-event.deltaY / 400), event.offsetX - size.width / 2, event.offsetY - size.height / 2)
    })
  }

  /** Coarsely at once, and with smooth edges when nothing has changed for a moment. */
  private redraw(): void {
    if (this.pending || this.size.width === 0) return
    this.pending = true
    clearTimeout(this.sharpening)
    requestAnimationFrame(() => {
      this.pending = false
      this.draw(1)
      this.sharpening = window.setTimeout(() => this.draw(2), 200)
    })
  }

  private draw(density: number): void {
    const raster = new Raster(density * this.size.width, density * this.size.height)
    paint(raster, this.layers, this.camera, density)
    const { width, height, pixels } = raster
    Object.assign(this.canvas, { width, height })
    const bytes = new Uint8ClampedArray(pixels.buffer as ArrayBuffer)
    this.canvas.getContext("2d")?.putImageData(new ImageData(bytes, width, height), 0, 0)
    this.overlay.replaceChildren(...this.triad(), ...this.failureMark())
  }

  private triad(): SVGElement[] {
    const [[right, up], x, y] = [this.camera.axes, 44, this.size.height - 44]
    return [..."xyz"].flatMap((name, k) =>
      this.dimension === 2 || Math.hypot(right[k], up[k]) < 0.2
        ? []
        : [
            svg("path", { d: `M${x} ${y}l${26 * right[k]} ${-26 * up[k]}` }),
            svg("text", { x: x + 35 * right[k], y: y + 4 - 35 * up[k] }, name),
          ],
    )
  }

  private failureMark(): SVGElement[] {
    if (!this.failure) return []
    const [x, y] = projected(this.failure, this.failure.length, this.camera, this.size)
    const ring = ["halo", "ring"].map((name) => svg("circle", { class: name, cx: x, cy: y, r: 13 }))
    return [svg("g", { class: "failure" }, ...ring, svg("text", { x, y: y < 40 ? y + 30 : y - 20 }, "failed here"))]
  }
}
