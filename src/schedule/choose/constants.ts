/** What the cost model knows of a machine, in seconds and in bytes a second. `splace runtime calibrate` measures them. */
export interface CostConstants {
  /** Of a rank's time, for each message that it sends or receives. */
  overhead: number;
  /** For each posted receive that an arriving message is compared with in vain. */
  matchLatency: number;
  /** Besides the overheads. The network's is through one switch. */
  socketLatency: number;
  nodeLatency: number;
  networkLatency: number;
  switchLatency: number;
  /** For one rank. */
  socketBandwidth: number;
  nodeBandwidth: number;
  networkBandwidth: number;
  /** For all ranks of a node together: among themselves, and into the network. The second is also a usual link's. */
  memoryBandwidth: number;
  injectionBandwidth: number;
  /** For each block that is packed or unpacked. */
  copyLatency: number;
  copyBandwidth: number;
}

/** Round figures for a two-socket node on 100 Gb/s InfiniBand. */
export const DEFAULT_CONSTANTS: CostConstants = {
  overhead: 0.2e-6,
  matchLatency: 0.002e-6,
  socketLatency: 0.1e-6,
  nodeLatency: 0.3e-6,
  networkLatency: 1e-6,
  switchLatency: 0.15e-6,
  socketBandwidth: 10e9,
  nodeBandwidth: 7e9,
  networkBandwidth: 12.5e9,
  memoryBandwidth: 80e9,
  injectionBandwidth: 12.5e9,
  copyLatency: 0.01e-6,
  copyBandwidth: 8e9,
};
