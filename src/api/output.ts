export * from "./output/boundaries.ts"
export * from "./output/fields.ts"
export * from "./output/probes.ts"
export * from "./output/statistics.ts"
