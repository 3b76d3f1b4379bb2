import { describe, expect, it } from 'vitest';
import { wordProblem } from '../../../src/common/explanation';
import { MINUTE_MS } from '../../../src/common/time';
import { householdService } from '../../../src/household/service';
import { everyTick } from '../../../src/platform/services/callbacks';
import { supervise } from '../../../src/platform/services/supervisor';
import { idOf } from '../../../src/sharing/protocol/topics';
import { coordinatorService } from '../../../src/sharing/service';
import { createTestHost } from '../../support/host';

function place(definition, saved, host = createTestHost()) {
  const seen = { statuses: [], reports: [] };
  const display = {
    send() {},
    status: (status) => seen.statuses.push(status),
    report: (problem) => seen.reports.push(problem),
  };
  return { ...seen, host, ...supervise(definition, saved, { nodeId: host.newId(), host, display }) };
}

describe('the supervisor', () => {
  it('names every fault in the settings at once, and only once', async () => {
    const node = place(coordinatorService, {
      strategy: 'magic',
      slotMinutes: '7',
      members: [{ name: 'A', share: 'half' }],
    });
    await node.host.clock.advance(10 * MINUTE_MS);
    expect(node.statuses).toEqual([{ level: 'error', text: 'check settings' }]);
    expect(node.reports).toHaveLength(1);
    for (const part of [
      'strategy must be one of',
      '(found "magic")',
      'slotMinutes must be 5, 15',
      'members.0.share must be a number',
    ]) {
      expect(node.reports[0].cause).toContain(part);
    }
  });

  it('stops a service whose error escaped, and starts it again', async () => {
    const calls = [];
    const start = (_settings, context) => {
      calls.push('start');
      const stopTicking = everyTick(context, () => {
        if (calls.length === 1) throw new Error('broken invariant');
        context.outlet.show('fine', []);
      });
      const stop = async () => {
        stopTicking();
        calls.push('stop');
      };
      return { input() {}, stop };
    };
    const node = place({ ...householdService, start }, {});
    await node.host.clock.advance(0);
    expect(wordProblem(node.host.directory.outOfService.all()[0].problem).cause).toContain('broken invariant');
    await node.host.clock.advance(MINUTE_MS);
    expect(calls).toEqual(['start', 'stop', 'start']);
    expect(node.statuses.map(({ level }) => level)).toEqual(['error', 'ok']);
    expect(node.host.directory.outOfService.all()).toEqual([]);
  });

  it('holds back a second household of the same name until the first has gone', async () => {
    const first = place(householdService, { name: 'Flat 1' });
    const second = place(householdService, { name: 'flat 1' }, first.host);
    expect(second.reports[0].cause).toContain('also "flat-1"');
    await first.stop(true);
    await first.host.clock.advance(MINUTE_MS);
    expect(second.statuses.at(-1).level).toBe('ok');
  });
});

describe('an id', () => {
  it.each([
    ['Flat 2', 'flat-2'],
    ['a/#', 'a%2f%23'],
    ['=1+1', '%3d1%2b1'],
    ['<b>Flat 2</b>', '%3cb%3eflat-2%3c%2fb%3e'],
    ['Müller 100%', 'm%c3%bcller-100%25'],
  ])('of %s is one harmless topic level, and its own id', (name, id) => {
    expect([idOf(name), idOf(id)]).toEqual([id, id]);
  });
});
