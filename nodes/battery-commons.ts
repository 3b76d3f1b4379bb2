import type { NodeAPI } from 'node-red';
import { SERVICES } from '../src/services';
import { registerDashboard } from '../src/web/routes';
import { registerWhatIf } from '../src/web/what-if/routes';
import { registerHomeAssistant } from './home-assistant/node';
import { registerNeighbourhood } from './neighbourhood/node';
import { registerEditorRoutes } from './shared/editor-routes';
import { flowAccessOf } from './shared/flow-access';
import { createInstallation } from './shared/installation';
import { registerService } from './shared/register-service';
import { moveSavedLogins } from './shared/saved-logins';

/** One entry for all seven nodes, so that they share an installation without any global. */
export default function registerNodes(RED: NodeAPI): void {
  const installation = createInstallation(RED);
  moveSavedLogins(RED);
  registerHomeAssistant(RED, installation);
  registerNeighbourhood(RED, installation);
  for (const definition of SERVICES) registerService(RED, installation, definition);
  const routes = registerDashboard({
    router: RED.httpAdmin,
    needsPermission: RED.auth.needsPermission,
    host: installation.host,
  });
  registerWhatIf(routes, flowAccessOf(RED));
  registerEditorRoutes(RED, installation.host);
}
