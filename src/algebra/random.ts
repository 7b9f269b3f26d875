/** Numbers from 0 up to 1 that are the same in every run: xorshift (Marsaglia 2003). */
export const randomNumbers = (): (() => number) => {
  let state = 0x2545f491
  return () => {
    state ^= state << 13
    state ^= state >>> 17
    state ^= state << 5
    return (state >>> 0) / 2 ** 32
  }
}
