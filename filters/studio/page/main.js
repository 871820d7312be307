// Starts the editor or the viewer, as the server's first state says.

import { Client } from './client.js';
import { find, part, say, setText } from './dom.js';
import { startEditor } from './editor.js';
import { Space } from './space.js';
import { startViewer } from './viewer.js';

const client = new Client();
let started = false;

client.listen((state) => {
  const title = `${state.design?.unsaved ? '• ' : ''}${state.name ?? state.file} – blade-studio`;
  if (document.title !== title) document.title = title;
  setText(part('file'), state.file);
  if (started) return;
  started = true;
  // Listeners that are added here see this first state too.
  if (state.design) startEditor(client);
  const space = new Space(client, state);
  if (!state.design) client.listen(startViewer(client, space));
  client.listen((next) => space.show(next));
});

part('help').onclick = () => find('keys', HTMLDialogElement).showModal();
const { fault } = await client.request('state');
if (fault) say(fault, true);
