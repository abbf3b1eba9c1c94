// What a user could do without splace. Each peer returns the host of each rank and the seconds of the outside program.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratch, timed, writeScratch } from './tools.js';

export function block({ hosts, perNode }) {
  return { placement: hosts.flatMap((host) => new Array(perNode).fill(host)), seconds: 0 };
}

/** Recursive bisection, with neighbouring parts on the nodes of one leaf. */
export function metis(job) {
  const graph = undirected(job);
  const rows = graph.map((row) => [...row].map(([other, weight]) => `${other + 1} ${weight}`).join(' '));
  writeScratch('graph', [`${job.ranks} ${countEnds(graph) / 2} 001`, rows.join('\n')]);
  const { seconds } = timed(['gpmetis', '-ptype=rb', '-ufactor=1', 'graph', `${job.hosts.length}`]);
  return { placement: place(job, graph, numbersIn(`graph.part.${job.hosts.length}`)), seconds };
}

/** Static mapping onto the job's part of a tree of leaves and hosts. */
export function scotch(job) {
  const leaves = leavesOf(job);
  const width = Math.max(...leaves.map(({ length }) => length));
  const slots = leaves.flatMap((hosts, leaf) => hosts.map((_, slot) => leaf * width + slot));
  const tree = `sub ${slots.length} ${slots.join(' ')} tleaf 2 ${leaves.length} 1 ${width} 1`;
  return scotchOnto(job, leaves.length > 1 ? tree : `cmplt ${width}`);
}

/** Static mapping onto a target in Scotch's words, whose terminals are the job's hosts, leaf by leaf. */
export function scotchOnto(job, target) {
  const graph = undirected(job);
  const rows = graph.map((row) => [row.size, ...[...row].map(([other, weight]) => `${weight} ${other}`)].join(' '));
  writeScratch('graph.grf', ['0', `${job.ranks} ${countEnds(graph)}`, '0 010', rows.join('\n')]);
  writeScratch('target.tgt', [target]);
  // Its threads spin, which on a small machine makes it far slower than with one.
  const { seconds } = timed(['scotch_gmap', '-Cd', '-cq', '-b0.01', 'graph.grf', 'target.tgt', 'graph.map'], {
    SCOTCH_PTHREAD_NUMBER: '1',
  });
  const [, ...pairs] = numbersIn('graph.map');
  const partOf = [];
  for (let index = 0; index < pairs.length; index += 2) partOf[pairs[index]] = pairs[index + 1];
  return { placement: place(job, graph, partOf), seconds };
}

const numbersIn = (name) => readFileSync(join(scratch, name), 'utf8').trim().split(/\s+/).map(Number);
const countEnds = (graph) => graph.reduce((count, row) => count + row.size, 0);

/** Weights become small integers, so that 32-bit builds do not overflow. */
function undirected({ ranks, flows }) {
  const graph = Array.from({ length: ranks }, () => new Map());
  let [total, least] = [0, Number.POSITIVE_INFINITY];
  for (const [source, target, bytes] of flows) {
    graph[source].set(target, (graph[source].get(target) ?? 0) + bytes);
    graph[target].set(source, graph[source].get(target));
    total += 2 * bytes;
    least = Math.min(least, bytes);
  }
  const unit = Math.max(least / 2, total / 2 ** 23);
  return graph.map((row) => new Map([...row].map(([other, bytes]) => [other, Math.max(1, Math.round(bytes / unit))])));
}

function leavesOf({ fabric, hosts }) {
  const leafOf = (host) => fabric.hosts.get(host)[0].switch;
  return [...new Set(hosts.map(leafOf))].map((leaf) => hosts.filter((host) => leafOf(host) === leaf));
}

/** Both leave some parts too large, so the vertices that lose least move to parts with room. */
function place(job, graph, partOf) {
  const members = job.hosts.map(() => new Set());
  for (const [vertex, part] of partOf.entries()) members[part].add(vertex);
  const roomy = new Set([...members.keys()].filter((part) => members[part].size < job.perNode));
  for (const [part, vertices] of members.entries()) {
    while (vertices.size > job.perNode) {
      const nearest = [...roomy].reduce((best, other) =>
        Math.abs(other - part) < Math.abs(best - part) ? other : best,
      );
      const moves = [...vertices].flatMap((vertex) => {
        const ties = new Map([[nearest, 0]]);
        for (const [other, weight] of graph[vertex]) ties.set(partOf[other], (ties.get(partOf[other]) ?? 0) + weight);
        return [...ties]
          .filter(([to]) => roomy.has(to))
          .map(([to, weight]) => ({ vertex, to, gain: weight - (ties.get(part) ?? 0) }));
      });
      const { vertex, to } = moves.reduce((best, move) => (move.gain > best.gain ? move : best));
      vertices.delete(vertex);
      members[to].add(vertex);
      partOf[vertex] = to;
      if (members[to].size === job.perNode) roomy.delete(to);
    }
  }
  const order = leavesOf(job).flat();
  return partOf.map((part) => order[part]);
}
