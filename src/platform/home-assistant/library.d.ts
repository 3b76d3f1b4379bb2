// The package has types only beside its ES module, and we load its CommonJS build.
declare module 'home-assistant-js-websocket' {
  export * from 'home-assistant-js-websocket/dist/index.js';
}
