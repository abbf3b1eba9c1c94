import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { packagePath } from '../../support/package-path.js';
import type { Page } from './model.js';

/** One file that holds everything. Its policy lets no other script run and nothing be fetched. */
export function formatPage(page: Page): string {
  const [script, style] = ['main.js', 'style.css'].map((name) => readFileSync(packagePath('dist/page', name), 'utf8'));
  const digest = createHash('sha256').update(script).digest('base64');
  const { headline, reason, findings } = page.contrast ?? page.subjects[0].answer;
  const plainAnswer = [`${headline}: ${reason}.`, ...findings, 'The figures need JavaScript.'];
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'sha256-${digest}'; style-src 'unsafe-inline'; img-src data:">
<title>${escapeText(page.title)} · splace report</title>
<link rel="icon" href="data:,">
<style>${style}</style>
</head>
<body>
<noscript>${plainAnswer.map((line) => `<p>${escapeText(line)}</p>`).join('')}</noscript>
<script type="application/gzip" id="data">${gzipSync(JSON.stringify(page)).toString('base64')}</script>
<script type="module">${script}</script>
</body>
</html>
`;
}

function escapeText(text: string): string {
  return text.replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);
}
