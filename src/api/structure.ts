export * from "./structure/conditions.ts"
export * from "./structure/custom.ts"
export * from "./structure/solid.ts"
