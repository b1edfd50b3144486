/** fast-check's options: seeded and quick, unless `npm run fuzz` asks for another seed and more runs. */
export function fuzzOptions(quickRuns = 200): { seed: number; numRuns: number } {
  const { FUZZ_SEED = 1, FUZZ_RUNS = quickRuns } = process.env;
  return { seed: Number(FUZZ_SEED), numRuns: Number(FUZZ_RUNS) };
}
