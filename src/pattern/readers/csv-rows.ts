import Papa from 'papaparse';
import { type ErrorDetails, InputError } from '../../support/errors.js';
import { cleanCell } from './csv-header.js';

const QUOTED_OR_COMMENT = /"[^"\n]*"|(?:^|[ \t])#.*/gm;

/** The separator of the last row, which is data whatever stands above the table. */
export function findDelimiter(text: string): string {
  const lines = withoutComments(text.trimEnd().slice(-(2 ** 16))).split('\n');
  const row = lines.findLast((line) => /\d/.test(line))?.replace(/"[^"]*"|,\t/g, '_') ?? '';
  return [';', '\t', '|'].find((delimiter) => row.trim().split(delimiter).length >= 3) ?? ',';
}

/** Comments go before the rows are split, since they may hold separators and quotes. */
export function withoutComments(text: string): string {
  return text.includes('#') ? text.replace(QUOTED_OR_COMMENT, (found) => (found[0] === '"' ? found : '')) : text;
}

/** Calls `take` with the trimmed cells of each row that holds something. */
export function forEachRow(
  text: string,
  delimiter: string,
  file: string,
  take: (cells: string[], place: ErrorDetails) => void,
): void {
  let line = 1;
  let counted = 0;
  Papa.parse<string[]>(text, {
    delimiter,
    newline: '\n',
    // The fast mode holds all lines at once.
    fastMode: false,
    step({ data, errors, meta }) {
      const place = { file, line };
      for (; counted < meta.cursor; counted++) if (text.charCodeAt(counted) === 10) line++;
      if (errors.length > 0) throw new InputError(errors[0].message, place);
      const cells = data.map(cleanCell);
      if (cells.some((cell) => cell !== '')) take(cells, place);
    },
  });
}
