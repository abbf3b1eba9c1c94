/** A function that an `mpi.h` declares. Its parameters are renamed `a0`, `a1` and so on, since libraries differ. */
export interface Prototype {
  name: string;
  returns: string;
  parameters: string[];
  isVariadic: boolean;
}

const BASIC_TYPES = /^(void|char|short|int|long|unsigned|float|double|const|MPI_\w+)$/;

/** The `MPI_` and `MPIX_` functions in preprocessed C that have a `PMPI` twin, in `strcmp`'s order. */
export function readPrototypes(header: string): Prototype[] {
  const declarations = header
    .replace(/"(?:[^"\\\n]|\\.)*"/g, '')
    .replace(/__attribute__\s*\(\((?:[^()]|\((?:[^()]|\([^()]*\))*\))*\)\)/g, '')
    .replace(/\s+/g, ' ')
    .split(/[;{}]/);
  const found = new Map<string, Prototype>();
  for (const declaration of declarations) {
    const [, returns, name, list] = /^ ?(?:extern )?(\w+) (P?MPIX?_\w+) ?\((.*)\) ?$/.exec(declaration) ?? [];
    if (name === undefined || returns === 'typedef') continue;
    const words = list.split(',').map((word) => word.trim());
    const parameters = words.filter((word) => word !== '...' && word !== 'void' && word !== '').map(rename);
    found.set(name, { name, returns, parameters, isVariadic: words.includes('...') });
  }
  return [...found.values()].filter(({ name }) => found.has(`P${name}`)).sort((a, b) => (a.name < b.name ? -1 : 1));
}

function rename(parameter: string, index: number): string {
  const [, front, brackets] = /^(.*?) ?((?:\[.*\])?)$/.exec(parameter) ?? [];
  const [, type, last] = /^(.*?)(\w*)$/.exec(front) ?? [];
  const isNamed = type.trim() !== '' && !BASIC_TYPES.test(last);
  return `${(isNamed ? type : front).trim()} a${index}${brackets}`;
}
