export * from "./structure/conditions.ts"
export * from "./structure/custom.ts"
export * from "./structure/natural-modes.ts"
export * from "./structure/solid.ts"
