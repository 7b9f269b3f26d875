// Loaded before every test: bounds-checked kernels, and NaN in freed and unwritten fields.
process.env.WAKELINE_CHECKED = "1"
