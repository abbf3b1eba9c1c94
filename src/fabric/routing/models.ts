import type { Fabric } from '../fabric.js';
import { DimensionOrder } from './dimension-order.js';
import { DragonflyRoutes } from './dragonfly-routes.js';
import type { RouteModel } from './route-model.js';
import { ShortestPaths } from './shortest-paths.js';

export function routeModelOf(fabric: Fabric): RouteModel {
  const { shape } = fabric;
  if (shape?.kind === 'torus' && !fabric.adaptive) return new DimensionOrder(fabric, shape);
  return shape?.kind === 'dragonfly' ? new DragonflyRoutes(fabric, shape) : new ShortestPaths(fabric);
}
