import { arenaCapacity } from "../../runtime/arena.ts"
import { formatNumber } from "../../runtime/errors.ts"

/** The arena's peak for each cell in a transient run on quadrilaterals or hexahedra, as measured. */
const bytesPerCell: Record<number, number> = { 2: 1200, 3: 1900 }

/** Why a flow of this size cannot run, if it cannot. */
export const tooLarge = (cells: number, dimension: number): string[] => {
  const [needed, available] = [cells * bytesPerCell[dimension], arenaCapacity].map((bytes) => bytes / 2 ** 30)
  if (!(needed > available)) return []
  const most = formatNumber(arenaCapacity / bytesPerCell[dimension], 2)
  return [
    `A flow on ${cells} cells needs about ${formatNumber(needed, 2)} GiB of memory, but the arena holds ${available} GiB. Use at most about ${most} cells.`,
  ]
}
