import type { JsonObject } from '../../../policies/util/json';
import { peekList, peekText } from '../fields';
import { NotRenderedError } from '../rendering';
import type { RenderSession } from '../session';

const PIPE_ADVICE = 'pipe what it generates into podfit check.';

/** Returns the tool that the setting `argoPlugins` gives for a source's plugin, or else the reason why it is not sized. */
export function findPluginTool(
  { options }: RenderSession,
  plugin: JsonObject,
): 'kustomize' | 'helm' | NotRenderedError {
  const name = peekText(plugin, 'name');
  if (name === undefined)
    return new NotRenderedError(
      `it uses a config management plugin, which podfit never runs. To check it, ${PIPE_ADVICE}`,
    );
  const tool = new Map(Object.entries(options.argoPlugins ?? {})).get(name);
  if (tool === undefined) {
    const advice = `If it only runs kustomize or helm, say which in the setting argoPlugins. Otherwise ${PIPE_ADVICE}`;
    return new NotRenderedError(`it uses the plugin ${name}, which podfit never runs. ${advice}`);
  }
  // A plugin that runs Helm gets its values through these, in a form that only the plugin knows.
  if (tool === 'helm' && ['env', 'parameters'].some((key) => peekList(plugin, key).length > 0))
    return new NotRenderedError(
      `it gives the plugin ${name} settings that may be Helm values. To check it, ${PIPE_ADVICE}`,
    );
  return tool;
}
