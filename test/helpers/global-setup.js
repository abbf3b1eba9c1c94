import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { requirements } from './requirements.js';

export default function setUp(project) {
  // On another Slurm only some suites run, and scripts/test-slurm says what they need there.
  const needs = process.env.SPLACE_TEST_NEEDS?.split(' ');
  const isNeeded = ([name, { optional }]) => needs?.includes(name) ?? !optional;
  const missing = Object.entries(requirements).filter(([, { isMet }]) => !isMet());
  const report = missing
    .filter((entry) => !needs || isNeeded(entry))
    .map(([, { suites, remedy }]) => `Skipped the tests of ${suites}. To enable them: ${remedy}`)
    .join('\n');
  if (process.env.CI === 'true' && missing.some(isNeeded)) {
    throw new Error(`With CI=true a skip is a failure.\n${report}`);
  }
  const scratch = mkdtempSync(join(tmpdir(), 'splace-test-'));
  project.provide('scratch', scratch);
  project.provide(
    'missing',
    missing.map(([name]) => name),
  );
  return () => {
    rmSync(scratch, { recursive: true, force: true });
    if (report) console.log(report);
  };
}
