/** The `Key=value` lines of scontrol. Where a key comes twice the first holds, since free text comes last. */
export function recordsOf(text: string): Record<string, string>[] {
  return text
    .split('\n')
    .map((line) =>
      Object.fromEntries([...line.matchAll(/(?<=^|\s)(\w+)=(\S*)/g)].map((match) => match.slice(1)).reverse()),
    );
}
