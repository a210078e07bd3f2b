import { ApiObject } from 'cdk8s';
import type { IConstruct } from 'constructs';
import type { Config } from '../../policies/settings/config';
import { isClusterKind } from '../../policies/workloads/cluster/cluster-object';
import { Inventory } from '../../policies/workloads/inventory';
import { undefinedToNull } from './undefined-to-null';
import { ToJsonHook } from './to-json-hook';

/**
 * Adds the whole app's cluster objects, such as its LimitRanges and autoscalers, to the configuration, because they affect
 * pods in any scope. Their own problems are left out here: the aspect that covers such an object reports them.
 */
export function withAppObjects(config: Config, app: IConstruct): Config {
  const inventory = new Inventory(config);
  for (const object of app.node.findAll()) {
    if (!ApiObject.isApiObject(object) || !(isClusterKind(object.kind) || object.kind.endsWith('List'))) continue;
    inventory.read(undefinedToNull(tryToRender(object)), { construct: object.node.path });
  }
  const sound = inventory.clusterObjects.filter(({ object }) => object.problems.length === 0);
  const objects = sound.map((item) => ({ ...item, object: { ...item.object, ignored: [], smallMemory: [] } }));
  return { ...config, clusterObjects: config.clusterObjects.including(objects) };
}

/** The error is ignored because an object that cannot be rendered fails the synth anyway. */
function tryToRender(object: ApiObject): unknown {
  try {
    return ToJsonHook.unedited(object);
  } catch {
    return undefined;
  }
}
