const mostBlocks = 4096

/**
 * Boundaries that cut `count` items into a power of two of even blocks, none above `largest` unless that would take
 * thousands. They depend on nothing else, so sums over them have the same bits on any number of workers.
 */
export const evenBlocks = (count: number, largest = 8192): Int32Array => {
  let blocks = 1
  while (count > blocks * largest && blocks < mostBlocks) blocks *= 2
  const starts = new Int32Array(blocks + 1)
  for (let block = 1; block <= blocks; block++) starts[block] = Math.round((block * count) / blocks)
  return starts
}
