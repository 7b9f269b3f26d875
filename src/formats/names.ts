import { type Group, quoted } from "../mesh/mesh.ts"

/** A converted mesh: its files by their path below the target, where "" is the target itself, and what was changed. */
export interface Written {
  readonly files: Readonly<Record<string, readonly Uint8Array[]>>
  readonly notes: readonly string[]
}

/** The groups under names that a format can hold. Different names stay different, and each change is noted. */
export const withLegalNames = (groups: readonly Group[], legal: (name: string) => string, notes: string[]): Group[] => {
  const taken = new Set(groups.map(({ name }) => name).filter((name) => legal(name) === name))
  return groups.map((group) => {
    let name = legal(group.name)
    if (name === group.name) return group
    for (let count = 2; taken.has(name); count++) name = `${legal(group.name)}_${count}`
    taken.add(name)
    notes.push(`The format cannot hold the name ${quoted([group.name])}, so it is written as ${quoted([name])}.`)
    return { ...group, name }
  })
}
