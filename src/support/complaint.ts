/** The line of a tool's stderr that best says why it failed. A linker gives the cause before the word "error". */
export function complaintIn(stderr = ''): string | undefined {
  const lines = stderr.split('\n').filter(Boolean);
  return lines.find((line) => /error|No space left|quota exceeded/i.test(line)) ?? lines[0];
}
