import { silence } from '../support/notices.js';
import type { Fabric } from './fabric.js';
import { writeSnapshot } from './snapshot/snapshot.js';
import type { WriteOptions, Writer } from './writers/writer.js';

export const EXPORT_FORMATS = ['topology.conf', 'topology.yaml', 'gexf', 'dot', 'snapshot', 'paths'] as const;
export type ExportFormat = (typeof EXPORT_FORMATS)[number];

const FORMATS: Record<ExportFormat, { ending: RegExp; load(): Promise<Writer> }> = {
  'topology.conf': {
    ending: /\.conf$/i,
    load: async () => (await import('./writers/topology-conf.js')).writeTopologyConf,
  },
  'topology.yaml': {
    ending: /\.ya?ml$/i,
    load: async () => (await import('./writers/topology-yaml.js')).writeTopologyYaml,
  },
  gexf: { ending: /\.gexf$/i, load: async () => (await import('./writers/gexf.js')).writeGexf },
  dot: { ending: /\.(dot|gv)$/i, load: async () => (await import('./writers/dot.js')).writeDot },
  snapshot: { ending: /\.snap(shot)?$/i, load: async () => writeSnapshot },
  paths: { ending: /\.paths$/i, load: async () => (await import('./writers/paths.js')).writeFabricAsPaths },
};

export async function exportFabric(
  fabric: Fabric,
  format: ExportFormat,
  options: Partial<WriteOptions> = {},
): Promise<string | Buffer> {
  return (await FORMATS[format].load())(fabric, { notices: silence, ...options });
}

export function formatOfFile(path: string): ExportFormat | undefined {
  return EXPORT_FORMATS.find((format) => FORMATS[format].ending.test(path));
}
