// The part of WebUSB that is used. TypeScript's DOM library has none of it.

interface InResult {
  readonly status?: string;
  readonly data?: DataView;
}

interface Setup {
  readonly requestType: 'vendor';
  readonly recipient: 'device';
  readonly request: number;
  readonly value: number;
  readonly index: number;
}

interface Alternate {
  readonly interfaceClass: number;
  readonly interfaceSubclass: number;
  readonly interfaceProtocol: number;
}

export interface WebUsbDevice {
  readonly vendorId: number;
  readonly productId: number;
  readonly serialNumber?: string | null;
  readonly configuration?: {
    readonly interfaces: readonly { readonly interfaceNumber: number; readonly alternates: readonly Alternate[] }[];
  } | null;
  open(): Promise<void>;
  close(): Promise<void>;
  selectConfiguration(value: number): Promise<void>;
  claimInterface(number: number): Promise<void>;
  releaseInterface(number: number): Promise<void>;
  controlTransferIn(setup: Setup, length: number): Promise<InResult>;
  controlTransferOut(setup: Setup, data: Uint8Array): Promise<{ readonly status?: string; bytesWritten: number }>;
  transferIn(endpointNumber: number, length: number): Promise<InResult>;
}

type Listener = (event: { readonly device: WebUsbDevice }) => void;

export interface WebUsb {
  getDevices(): Promise<WebUsbDevice[]>;
  requestDevice(options: { filters: { vendorId: number; productId: number }[] }): Promise<WebUsbDevice>;
  addEventListener(type: 'connect' | 'disconnect', listener: Listener): void;
  removeEventListener(type: 'connect' | 'disconnect', listener: Listener): void;
}
