import { groupBy, largest } from '../../support/arrays.js';
import { ADAPTER, commonest, type Fabric, linksBySwitch } from '../fabric.js';
import type { Tier } from '../tiers.js';

const FEWEST_PEERS = 3;

export interface SlowCable {
  /** The lower of its switches. */
  switch: string;
  port: number;
  /** The switch or adapter at the other end. */
  to: string;
  rate: number;
  expected: number;
}

/** Cables that are slower than their peers. A whole switch or rack of an older generation is no fault. */
export function findSlowCables(fabric: Fabric, tiers: Tier[]): SlowCable[] {
  const { links, switches, adapters } = fabric;
  const ratesOf = (indices: number[]): number[] => indices.flatMap((link) => links[link].rate ?? []);
  const slow: SlowCable[] = [];
  const judge = (link: number, to: string, expected = 0): void => {
    const { from, port, rate = expected } = links[link];
    if (rate < expected) slow.push({ switch: switches[from].name, port, to, rate, expected });
  };

  const usualForHosts = commonest(ratesOf([...fabric.hosts.values()].flat().map(({ uplink }) => uplink)));
  for (const peers of groupBy(adapters, (adapter) => adapter.switch).values()) {
    const usualHere = commonest(ratesOf(peers.map(({ uplink }) => uplink)));
    for (const { uplink, description, host } of peers) {
      judge(uplink ^ 1, description, peers.length < FEWEST_PEERS && host ? usualForHosts : usualHere);
    }
  }

  const fastestOn = linksBySwitch(fabric).map((own) => largest(ratesOf(own)));
  const upward = [...links.keys()].filter((link) => {
    const { from, to } = links[link];
    return from !== ADAPTER && to !== ADAPTER && (tiers[to].level - tiers[from].level || link % 2) > 0;
  });
  for (const peers of groupBy(
    upward,
    (link) => `${tiers[links[link].from].level} ${tiers[links[link].to].level}`,
  ).values()) {
    const usual = commonest(ratesOf(peers)) ?? 0;
    for (const link of peers) {
      const { from, to } = links[link];
      judge(link, switches[to].name, Math.min(usual, fastestOn[from], fastestOn[to]));
    }
  }
  return slow;
}
