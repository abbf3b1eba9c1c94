import type { Hardware } from '../../hardware/hardware.js';
import type { Routing, Site } from '../routing.js';
import { viewFabric } from './fabric-view.js';
import { viewHardware } from './hardware-view.js';
import { viewTraffic } from './traffic-view.js';
import type { LayoutView, Views } from './views.js';

export function buildViews(
  site: Site,
  routings: Record<'planned' | 'default', Routing>,
  machines?: readonly Hardware[],
): Views {
  const view = (routing: Routing): LayoutView => ({
    fabric: viewFabric(site, routing.traffic, routing),
    traffic: viewTraffic(site, routing.traffic, routing),
  });
  return {
    planned: view(routings.planned),
    default: view(routings.default),
    ...(machines && { hardware: viewHardware(machines) }),
  };
}
