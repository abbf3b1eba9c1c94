/** Orders points by their coordinate on the `first` axis. Ties go by the other axes, to keep a step in a cut small. */
export function compareAlong(axes: Float64Array[], first: number): (a: number, b: number) => number {
  const turns = [...axes.slice(first), ...axes.slice(0, first)];
  return (a, b) => {
    for (const axis of turns) if (axis[a] !== axis[b]) return axis[a] - axis[b];
    return a - b;
  };
}
