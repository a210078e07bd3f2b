import type { UnknownSidecar } from '../admission/injectors/unknown-sidecars';
import { listSome } from '../util/words';
import { describeFlavor } from '../platforms/describe';
import { pod, requesting } from './examples';
import type { BuiltInRule } from './rule';

const annotated = (value: string): ReturnType<typeof pod> =>
  pod([requesting('1', '2Gi')], { 'consul.hashicorp.com/connect-inject': value });

export const unknownSidecar: BuiltInRule = {
  id: 'unknown-sidecar',
  level: 'warning',
  headline: 'has a sidecar of unknown size',
  description:
    'The pod asks for a container that podfit cannot size, so its flavor is a lower bound and it gets no pin.',
  details:
    "It covers the annotations and labels of Consul, Kuma and the OpenTelemetry operator, and OpenKruise's SidecarSets. " +
    'It is silent once the setting [`injectors`](injectors.md) describes the container. It also covers a pod that has ' +
    "Istio's or Linkerd's annotations while its Namespace, which decides about the injection, is not in the input.",
  example: { wrong: annotated('true'), right: annotated('false') },
  check({ workload, admitted, skip, flavor }) {
    const sidecars = admitted?.unknownSidecars ?? [];
    const [first] = sidecars;
    if (first === undefined || skip !== undefined) return [];
    const causes = listSome(sidecars.map(({ cause }) => cause));
    const verb = sidecars.every(({ needsNamespace }) => needsNamespace) ? 'may get' : 'gets';
    const bound = flavor ? ` Its flavor, ${describeFlavor(flavor)}, is a lower bound.` : '';
    const message = `${workload.title} ${verb} a container that podfit cannot size, because of ${causes}.${bound}`;
    const text = [...new Set(sidecars.map(describeSetting))].join(' and ');
    return [{ message, path: first.path, suggestions: [{ text, edits: [] }] }];
  },
};

function describeSetting({ injector, needsNamespace, containers }: UnknownSidecar): string {
  if (needsNamespace) return 'add its Namespace to the input or to the setting clusterObjects';
  return `describe ${containers ? listSome(containers) : 'the container'} in the setting injectors.${injector}`;
}
