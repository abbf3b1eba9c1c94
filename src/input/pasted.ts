const NEWLINE = 10;
const SPACE = 32;
const MOST_PASTED_BYTES = 2 ** 14;
/** A bare `#` or `%` is left alone, since the formats use them for comments. */
const PROMPT =
  /^(\(\S+\) )?(\$|(\[[\w.-]+@[^\]]*\]|[\w.-]+@[\w.-]+(:\S*| \S+)? ?|[\w.-]+:[~/]\S* ?|(ba)?sh-[\d.]+|PS [A-Z]:[^>]*)[$#%>])(\s|$)/;
const FENCE = /^```\w*$/;
const MESSAGE =
  /^(([\w./-]+: )?(warning|error|notice|note|info)|ibwarn|srun|salloc|sbatch|scontrol|sinfo|-?bash|Last login):\s/i;

/** Blanks the prompts, warnings and code fences above a pasted output, and cuts those below. Lines keep their numbers. */
export function withoutSurroundings(bytes: Buffer): Buffer {
  const start = endOfPreamble(bytes);
  const kept = bytes.subarray(0, Math.max(start, startOfEpilogue(bytes)));
  if (start === 0) return kept;
  const copy = Buffer.from(kept);
  for (let at = 0; at < start; at++) if (copy[at] !== NEWLINE) copy[at] = SPACE;
  return copy;
}

function endOfPreamble(bytes: Buffer): number {
  let [end, at] = [0, 0];
  for (const line of bytes.toString('latin1', 0, MOST_PASTED_BYTES).split('\n').slice(0, -1)) {
    at += line.length + 1;
    if ([PROMPT, FENCE, MESSAGE].some((mark) => mark.test(line.trim()))) end = at;
    else if (line.trim() !== '') break;
  }
  return end;
}

/** A message below the output stays, since it may say that the tool stopped halfway. */
function startOfEpilogue(bytes: Buffer): number {
  let [start, at] = [bytes.length, bytes.length + 1];
  const lines = bytes.subarray(-MOST_PASTED_BYTES).toString('latin1').split('\n');
  for (const line of lines.slice(1).reverse()) {
    at -= line.length + 1;
    if ([PROMPT, FENCE].some((mark) => mark.test(line.trim()))) start = at;
    else if (line.trim() !== '') break;
  }
  return start;
}
