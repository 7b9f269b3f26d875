/** One LZ4 block: runs of literal bytes, each but the last followed by a copy of earlier output. Fills `out` exactly. */
export const decodeLz4 = (packed: Uint8Array, out: Uint8Array): void => {
  let [from, to] = [0, 0]
  const extended = (start: number): number => {
    let length = start
    for (let more = start === 15 ? 255 : 0; more === 255; length += more) more = packed[from++]
    return length
  }
  while (from < packed.length) {
    const token = packed[from++]
    const literals = extended(token >> 4)
    if (!(from + literals <= packed.length && to + literals <= out.length)) throw new Error("a run is too long")
    for (let k = 0; k < literals; k++) out[to++] = packed[from++]
    if (from === packed.length) break
    const distance = packed[from++] + 256 * packed[from++]
    const end = to + 4 + extended(token & 15)
    if (!(distance > 0 && distance <= to && end <= out.length)) throw new Error("a copy is out of range")
    for (; to < end; to++) out[to] = out[to - distance]
  }
  if (to < out.length) throw new Error("too short")
}
