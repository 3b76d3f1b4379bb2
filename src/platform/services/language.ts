// In which language and currency a node words what residents read.
import { ENGLISH, formatFor } from '../../common/sentences/format';
import type { Format } from '../../common/sentences/wording';
import type { Directory } from './directory';
import type { ServiceContext } from './service';

/**
 * A household decides for itself and its appliances. Any other node follows the only household, or else its own
 * Home Assistant. `links` are the nodes that it has chosen, if any.
 */
export function followLanguage(
  { nodeId, host, homeAssistant }: Omit<ServiceContext, 'outlet'>,
  links: { household?: unknown; tariff?: unknown },
): () => Format {
  const { households, tariffs } = host.directory;
  const [householdId, tariffId] = [String(links.household ?? ''), String(links.tariff ?? '')];
  let lastOfOwnHome: Format | undefined;
  let lastOfOnlyHome: Format | undefined;
  return () => {
    const ownHome = households.find(householdId || nodeId);
    if (ownHome) lastOfOwnHome = ownHome.format();
    // A household may stop first, and the last messages must not change their language.
    if (lastOfOwnHome) return lastOfOwnHome;
    const onlyHome = households.find('');
    if (onlyHome || households.all().length > 1) lastOfOnlyHome = onlyHome?.format();
    if (lastOfOnlyHome) return lastOfOnlyHome;
    const tariff = tariffs.find(nodeId) ?? tariffs.find(tariffId);
    return formatFor(homeAssistant?.language(), tariff?.locale().currency || homeAssistant?.locale()?.currency);
  };
}

/** For a page about that node. Without one, any running node stands in. */
export function formatOfNode({ formats }: Directory, nodeId = ''): Format {
  return (formats.find(nodeId) ?? formats.all()[0])?.() ?? ENGLISH;
}
