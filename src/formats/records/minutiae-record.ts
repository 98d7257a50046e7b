import { RidgekitError } from '../../contracts/errors.js';
import type { FormatName, MinutiaeFinger } from '../finger.js';
import { checkSize, damaged, LENGTH_SLACK } from '../limits.js';
import type { Resolution, Size } from '../picture.js';
import { hasText, Reader } from '../reader.js';
import { fromPerCm } from '../resolution.js';
import { ANSI_STEPS, ISO_STEPS, MINUTIA_BYTES, readMinutia } from './minutia.js';
import { checkFingerCount, checkLength, firstThatReads, skipCaptureDetails } from './shared.js';

const FORMAT = 'minutiae record';
const ISO_2005_HEADER = 24;
const ISO_2011_HEADER = 15;

interface ViewHeader extends Size {
  readonly position: number;
  readonly resolution: Resolution;
  readonly minutiaBytes?: number;
}

/** What tells one edition from the others; the reader stands after the record's header. */
interface Edition {
  readonly format: FormatName;
  readonly length: number;
  readonly count: number;
  readViewHeader(): ViewHeader;
}

/** The fingers of an ISO 19794-2 or ANSI 378 record, if that is what the bytes are. */
export function openMinutiaeRecord(bytes: Uint8Array): MinutiaeFinger[] | undefined {
  if (!hasText(bytes, 'FMR\0')) return undefined;
  const at = (offset: number) => new Reader(bytes, FORMAT).seek(offset);
  const as = (readHeader: (file: Reader) => Edition) => () => {
    const file = at(8);
    return readViews(file, readHeader(file), bytes.length);
  };
  const version = at(4).text(4);
  if (version === ' 20\0' || version === '020\0') {
    if (at(8).u16() === 0 && at(8).u32() >= ISO_2005_HEADER) return as(iso2005)();
    if (version === ' 20\0') return as(ansi2004)();
    throw damaged(
      FORMAT,
      'it has the layout of ANSI 378 and a version of ISO 19794-2, so its angles have no known unit',
    );
  }
  if (version === '035\0') return as(ansi2009)();
  if (version === '030\0') {
    const room = at(8).u32() - ISO_2011_HEADER + LENGTH_SLACK;
    const firstView = at(ISO_2011_HEADER).u32();
    const looksIso = at(14).u8() <= 1 && firstView > ISO_2011_HEADER && firstView <= room;
    return firstThatReads(looksIso ? [as(iso2011), as(ansi2009)] : [as(ansi2009)]);
  }
  throw new RidgekitError(
    'NOT_SUPPORTED',
    'This minutiae record is of an unknown edition. Ridgekit reads ISO 19794-2 of 2005 and 2011, and ANSI 378 of ' +
      '2004 and 2009: export it as one of these.',
  );
}

const readSize = (file: Reader): Size => ({ width: file.u16(), height: file.u16() });
const readResolution = (file: Reader): Resolution => fromPerCm(file.u16(), file.u16());

/** In the early editions, all views share one size and resolution. */
function earlyEdition(file: Reader, format: FormatName, length: number): Edition {
  const shared = { ...readSize(file.skip(2)), resolution: readResolution(file) };
  const [count] = file.bytes(2);
  return { format, length, count: count!, readViewHeader: () => ({ ...shared, position: file.bytes(3)[0]! }) };
}

const iso2005 = (file: Reader): Edition => earlyEdition(file, 'iso-19794-2:2005', file.u32());

function ansi2004(file: Reader): Edition {
  const length = file.u16() || file.u32();
  return earlyEdition(file.skip(4), 'ansi-378-2004', length);
}

function ansi2009(file: Reader): Edition {
  const [length, [count]] = [file.u32(), file.skip(7).bytes(2)];
  const readViewHeader = () => ({ position: file.u8(), ...readSize(file.skip(7)), resolution: readResolution(file) });
  return { format: 'ansi-378-2009', length, count: count!, readViewHeader };
}

function iso2011(file: Reader): Edition {
  const [length, count, hasCertification] = [file.u32(), file.u16(), file.u8() !== 0];
  const readViewHeader = () => {
    skipCaptureDetails(file.skip(4), hasCertification);
    const [position, resolution, size] = [file.u8(), readResolution(file.skip(1)), readSize(file.skip(1))];
    const minutiaBytes = file.u8() >> 4;
    if (minutiaBytes !== 5 && minutiaBytes !== 6) throw damaged(FORMAT, `it gives a minutia ${minutiaBytes} bytes`);
    return { position, resolution, ...size, minutiaBytes };
  };
  return { format: 'iso-19794-2:2011', length, count, readViewHeader };
}

function readViews(file: Reader, edition: Edition, fileLength: number): MinutiaeFinger[] {
  const fingers = Array.from({ length: checkFingerCount(FORMAT, edition.count) }, () => {
    const header = edition.readViewHeader();
    const count = file.u8();
    const size = header.minutiaBytes ?? MINUTIA_BYTES;
    const data = file.bytes(Math.max(0, Math.min(count * size, file.remaining)));
    // A record that was cut short and then padded to a fixed buffer ends in minutiae of nothing but zeros.
    if (data.length < count * size || (count > 1 && data.subarray(-2 * size).every((byte) => byte === 0))) {
      throw damaged(FORMAT, `it is cut short, and lacks some of the ${count} minutiae that it announces`);
    }
    const extensionBytes = file.remaining >= 2 ? file.u16() : 0;
    file.seek(file.offset + extensionBytes);
    return toFinger(edition.format, header, data, size);
  });
  checkLength(FORMAT, edition.length, file.offset, fileLength);
  return fingers;
}

function toFinger(format: FormatName, header: ViewHeader, data: Uint8Array, size: number): MinutiaeFinger {
  const steps = format.startsWith('iso') ? ISO_STEPS : ANSI_STEPS;
  const decode = () => {
    // A writer that rounds up may reach the full circle, but no further.
    if (data.some((byte, i) => i % size === 4 && byte > steps)) throw damaged(FORMAT, 'it has angles of over 360°');
    const file = new Reader(data, FORMAT);
    const minutiae = Array.from({ length: data.length / size }, () => readMinutia(file, steps, size));
    // Some writers leave the size at zero.
    const width = Math.max(1, header.width, ...minutiae.map(({ x }) => x + 1));
    const height = Math.max(1, header.height, ...minutiae.map(({ y }) => y + 1));
    checkSize(FORMAT, width, height);
    return { width, height, resolution: header.resolution, minutiae };
  };
  return { kind: 'minutiae', format, position: header.position, decode };
}
