import type { Fabric } from '../fabric/fabric.js';
import { type FabricSources, readFabric } from '../fabric/read-fabric.js';
import { includedText } from '../fabric/readers/conf-lines.js';
import { InputError } from '../input/errors.js';
import { createNotices, type Notices } from '../input/notices.js';
import { type Pattern, type PatternSource, parsePatterns } from '../pattern/pattern.js';
import { hashOf } from './cache.js';

export interface InputSources {
  fabric?: FabricSources;
  topologyName?: string;
  /** The fabric comes from the site and not from this user, so a fault in it must not cost the job. */
  fromSite: boolean;
  patterns: PatternSource[];
  strict: boolean;
}

export interface Inputs {
  fabric?: Fabric;
  patterns: Pattern[];
  notes: string[];
}

/** The files of one request. They are hashed without being parsed, and parsed at most once. */
export class LazyInputs {
  private parsed?: Promise<Inputs>;

  constructor(readonly sources: InputSources) {}

  fingerprint(): string {
    const { fabric, topologyName = '', fromSite, patterns, strict } = this.sources;
    const files = [fabric ? [fabric.topology] : [], fabric?.routes ?? [], ...patterns.map((pattern) => pattern.files)];
    return hashOf(
      JSON.stringify([
        topologyName,
        fromSite,
        strict,
        patterns.map(({ text }) => text),
        files.map(({ length }) => length),
      ]),
      ...files.flat().map(({ stored }) => stored),
      fabric ? includedText(fabric.topology).join('\n') : '',
    );
  }

  parse(): Promise<Inputs> {
    this.parsed ??= parseInputs(this.sources);
    return this.parsed;
  }
}

async function parseInputs(sources: InputSources): Promise<Inputs> {
  const notes: string[] = [];
  const notices = createNotices((note) => notes.push(note), sources.strict);
  const patterns = await parsePatterns(sources.patterns);
  return { fabric: sources.fabric && (await readWhatWorks(sources.fabric, sources, notices)), patterns, notes };
}

async function readWhatWorks(
  files: FabricSources,
  sources: InputSources,
  notices: Notices,
): Promise<Fabric | undefined> {
  try {
    return await readFabric(files, { notices, topologyName: sources.topologyName });
  } catch (error) {
    if (!(error instanceof InputError && sources.fromSite)) throw error;
    notices.degrade(error.message, files.routes ? 'the routes are left out' : 'the topology is left out');
    return files.routes && readWhatWorks({ topology: files.topology }, sources, notices);
  }
}
