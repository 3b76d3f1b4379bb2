// Loaded into the Node-RED under test. It tells the test what nodes show and send, and hands them messages.
module.exports = (RED) => {
  const tell = (report) => process.connected && process.send(report, () => {});
  RED.events.on('node-status', ({ id, status }) => tell({ status: { id, ...status } }));
  RED.hooks.add('onSend', (events) => {
    for (const { source, msg } of events.filter(({ destination }) => destination.id === 'probe'))
      tell({ sent: { id: source.id, msg } });
  });
  RED.hooks.add('onComplete', ({ msg, error }) =>
    tell({ done: msg._msgid, error: error && `${error.message ?? error}` }),
  );
  process.on('message', ({ input }) => {
    if (!input) return;
    const node = RED.nodes.getNode(input.id);
    if (node) node.receive(input.msg);
    else tell({ done: input.msg._msgid, error: `There is no node ${input.id}.` });
  });
};
