name: Verify

on:
  schedule:
    - cron: "17 3 * * *"
  workflow_dispatch:
    inputs:
      tier:
        type: choice
        options: [quick, standard, full]
        default: standard

permissions:
  contents: read

jobs:
  verify:
    runs-on: ubuntu-latest
    timeout-minutes: 300
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
          cache: npm
      - run: npm ci
      - run: npx wakeline verify --tier "$TIER" --out out/verify
        env:
          TIER: ${{ inputs.tier || 'standard' }}
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: verification
          path: out/verify
