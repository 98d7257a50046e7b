import { uareuPlugin } from './plugin.js';

export default uareuPlugin({ loadUsb: async () => (await import('usb')).usb, platform: process.platform });
