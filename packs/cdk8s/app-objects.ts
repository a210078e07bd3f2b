import { ApiObject } from 'cdk8s';
import type { IConstruct } from 'constructs';
import type { Config } from '../../policies/settings/config';
import { isClusterKind } from '../../policies/workloads/cluster/cluster-object';
import { Inventory } from '../../policies/workloads/inventory';
import { asWritten } from './as-written';
import { Rendering } from './rendering';

/**
 * The configuration with the Namespaces, LimitRanges and the like of the whole app, since they bear on pods under any
 * scope. What is wrong with one of them is left to the aspect that covers it.
 */
export function withAppObjects(config: Config, app: IConstruct): Config {
  const inventory = new Inventory(config);
  for (const object of app.node.findAll()) {
    if (!ApiObject.isApiObject(object) || !(isClusterKind(object.kind) || object.kind.endsWith('List'))) continue;
    inventory.read(asWritten(tryToRender(object)), { construct: object.node.path });
  }
  const sound = inventory.clusterObjects.filter(({ object }) => object.problems.length === 0);
  const objects = sound.map((item) => ({ ...item, object: { ...item.object, ignored: [], smallMemory: [] } }));
  return { ...config, clusterObjects: config.clusterObjects.including(objects) };
}

/** An object that cannot be rendered fails the synth by itself. */
function tryToRender(object: ApiObject): unknown {
  try {
    return Rendering.unedited(object);
  } catch {
    return undefined;
  }
}
