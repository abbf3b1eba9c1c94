// Prints docs/troubleshooting.md from the table of warnings.
import { WARNINGS } from '../dist/warnings.js';

const shown = (text) => text.replace(/{(\w+)}/g, (_, name) => name.toUpperCase());
const cells = Object.entries(WARNINGS).map(([code, { cause, effect, remedy }]) => [
  `\`${code}\``,
  shown(`${cause}; ${effect}`),
  remedy,
]);
const heading = ['Code', 'Line', 'Remedy'];
// Aligned, as the formatter wants it.
const widths = heading.map((_, column) => Math.max(...[heading, ...cells].map((row) => row[column].length)));
const rows = [heading, widths.map((width) => '-'.repeat(width)), ...cells].map(
  (row) => `| ${row.map((cell, column) => cell.padEnd(widths[column])).join(' | ')} |`,
);

console.log(`# Troubleshooting

<!-- Written by \`npm run reference\` from src/support/warnings.ts. -->

When something is missing, splace skips what needs it, prints one line, and runs the job. The line gives the cause, then a
semicolon, then the effect. \`--strict\` makes each of these an error. Words in capitals stand for the details.

${rows.join('\n')}`);
