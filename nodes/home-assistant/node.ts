import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Node, NodeAPI, NodeDef } from 'node-red';
import { messageOf } from '../../src/common/explanation';
import { type ConnectOptions, connectHomeAssistant } from '../../src/platform/home-assistant/connect';
import type { HomeAssistant } from '../../src/platform/home-assistant/home-assistant';
import { badSettings } from '../../src/platform/home-assistant/problems';
import { parseSettings } from '../../src/platform/services/settings';
import { withLogin } from '../shared/address-login';
import type { Installation } from '../shared/installation';
import { homeAssistantCredentials, homeAssistantSettings } from './settings';

type Credentials = Record<keyof typeof homeAssistantCredentials, string | undefined>;
type HomeAssistantNode = Node<Credentials> & { homeAssistant?: HomeAssistant };

function readBlueprint(): string {
  const packageFolder = dirname(require.resolve('@battery-commons/node-red/package.json'));
  return readFileSync(join(packageFolder, 'blueprints/watchdog.yaml'), 'utf8');
}

export function supervisorOf(RED: NodeAPI): ConnectOptions['supervisor'] {
  const { batteryCommons } = RED.settings as { batteryCommons?: { supervisorUrl?: string } };
  return { token: process.env.SUPERVISOR_TOKEN, url: batteryCommons?.supervisorUrl };
}

function optionsFor(RED: NodeAPI, saved: NodeDef, credentials: Partial<Credentials> = {}): ConnectOptions {
  const settings = parseSettings(homeAssistantSettings, saved);
  const broker = {
    url: withLogin(settings.brokerUrl, credentials.brokerUrlLogin),
    username: credentials.brokerUsername,
    password: credentials.brokerPassword,
    discoveryPrefix: settings.discoveryPrefix,
    connectionId: `${saved.id} ${settings.heartbeatEntity}`,
  };
  return {
    url: settings.url,
    token: credentials.token,
    supervisor: supervisorOf(RED),
    heartbeat: { entityId: settings.heartbeatEntity, seconds: settings.heartbeatSeconds, blueprint: readBlueprint() },
    broker: broker.url ? broker : undefined,
  };
}

export function registerHomeAssistant(RED: NodeAPI, installation: Installation): void {
  function HomeAssistantNode(this: HomeAssistantNode, saved: NodeDef): void {
    RED.nodes.createNode(this, saved);
    let options: ConnectOptions;
    try {
      options = optionsFor(RED, saved, this.credentials);
    } catch (error) {
      options = { settingsProblem: badSettings(messageOf(error)) };
    }
    const connection = connectHomeAssistant({ ...options, onError: (error) => this.error(messageOf(error)) });
    this.homeAssistant = connection;
    this.on('close', (done: () => void) => {
      void installation.whenServicesStopped().then(connection.close, connection.close).then(done);
    });
  }
  RED.nodes.registerType('commons-home-assistant', HomeAssistantNode, { credentials: homeAssistantCredentials });
}
