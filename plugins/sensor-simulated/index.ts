import type { Plugin } from '../../src/contracts/plugin.js';
import { Rig } from './rig.js';
import { type Script, simulatorSchema } from './script.js';
import { SimulatedSensor } from './sensor.js';

const plugin: Plugin<'sensor', Script> = {
  kind: 'sensor',
  name: 'simulated',
  options: simulatorSchema,
  create: (script) => new SimulatedSensor(new Rig(script)),
};

export default plugin;
