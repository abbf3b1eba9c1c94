import { fileOf } from './index.js';

/** Cabling on which a ring in name order crosses between the leaves at every step. */
export const CROSSED = `--topology ${fileOf(
  'crossed.conf',
  'SwitchName=a Nodes=n01,n03\nSwitchName=b Nodes=n02,n04\nSwitchName=top Switches=a,b\n',
)}`;
export const FOUR_NODES = '-w n[01-04] -N4';
export const IN_SWITCH_ORDER = ['n01', 'n03', 'n02', 'n04'];
export const twice = (hosts) => hosts.flatMap((host) => [host, host]);
