import { mkdirSync } from 'node:fs';
import { CASES } from './cases.js';

const { env } = process;

export function readSettings(measures) {
  if (process.getuid() !== 0) refuse('the wired lab needs root, to make its network namespaces');
  const measure = env.WIRED_MEASURE || Object.keys(measures)[0];
  checkChoice('WIRED_MEASURE', measure, Object.keys(measures));
  const { cases = CASES, usualCases = Object.keys(cases), runCount = 4 } = measures[measure];
  const names = env.WIRED_CASES ? env.WIRED_CASES.split(',') : usualCases;
  for (const name of names) checkChoice('WIRED_CASES', name, Object.keys(cases));
  if (env.WIRED_LOGS) mkdirSync(env.WIRED_LOGS, { recursive: true });
  return {
    cases: names.map((name) => ({ ...cases[name], name, cabling: env.LAB_CABLING || cases[name].cabling })),
    measure,
    runCount: countIn('WIRED_RUNS') ?? runCount,
    steps: countIn('WIRED_STEPS'),
    limitSeconds: countIn('WIRED_LIMIT') ?? 180,
    logs: env.WIRED_LOGS,
  };
}

function checkChoice(variable, value, choices) {
  if (!choices.includes(value)) refuse(`${variable} takes ${choices.join(', ')}, and not ${value}`);
}

function countIn(variable) {
  if (!env[variable]) return undefined;
  if (!/^[1-9]\d*$/.test(env[variable])) refuse(`${variable} takes a whole number above 0, and not ${env[variable]}`);
  return Number(env[variable]);
}

function refuse(message) {
  console.error(message);
  process.exit(2);
}
