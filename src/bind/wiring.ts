import { type Gpu, type Hardware, linksInCommon, type TreeLink } from '../hardware/hardware.js';

/** Directed links by number. */
export type LinkRoute = number[];

/** Numbers the links inside a node as routes come to use them. */
export class Wiring {
  /** Seconds for each GB, by link. */
  readonly slowness: number[] = [];
  private readonly numberOf = new Map<string, number>();

  constructor(private readonly hardware: Pick<Hardware, 'gpus' | 'gpuLinks'>) {}

  /** Up from one end of a tree and down to the other. */
  alongTree(from: TreeLink[], to: TreeLink[]): LinkRoute {
    const common = linksInCommon(from, to);
    return [
      ...from.slice(common).map(({ id, bandwidth }) => this.link(`up ${id}`, bandwidth)),
      ...to.slice(common).map(({ id, bandwidth }) => this.link(`down ${id}`, bandwidth)),
    ];
  }

  thereAndBack(from: TreeLink[], to: TreeLink[]): LinkRoute {
    return [...this.alongTree(from, to), ...this.alongTree(to, from)];
  }

  /** Over a direct link, else through the GPUs' switch, else over other GPUs where they forward, else over PCIe. */
  betweenGpus(from: Gpu, to: Gpu): LinkRoute {
    if (from === to) return [];
    const chain = this.chainOfLinks(from, to);
    // AMD's GPUs pass traffic on, and NVIDIA's do not.
    if (chain && (chain.length === 2 || from.vendor === 'amd')) {
      return chain
        .slice(1)
        .map((next, step) => this.link(`gpu ${chain[step]} ${next}`, this.hardware.gpuLinks[chain[step]][next]));
    }
    if (from.switchBandwidth && to.switchBandwidth) {
      return [
        this.link(`switch from ${from.index}`, from.switchBandwidth),
        this.link(`switch to ${to.index}`, to.switchBandwidth),
      ];
    }
    return this.alongTree(from.path, to.path);
  }

  /** The places of the GPUs on a shortest way over direct links, the widest first. */
  private chainOfLinks(from: Gpu, to: Gpu): number[] | undefined {
    const { gpus, gpuLinks } = this.hardware;
    const chains = new Map([[gpus.indexOf(from), [gpus.indexOf(from)]]]);
    for (const [place, chain] of chains) {
      const onward = [...gpus.keys()].filter((next) => gpuLinks[place][next] > 0 && !chains.has(next));
      for (const next of onward.sort((a, b) => gpuLinks[place][b] - gpuLinks[place][a]))
        chains.set(next, [...chain, next]);
    }
    return chains.get(gpus.indexOf(to));
  }

  private link(name: string, bandwidth: number): number {
    const number = this.numberOf.get(name) ?? this.slowness.push(1 / bandwidth) - 1;
    this.numberOf.set(name, number);
    return number;
  }
}
