// A part of the contract that runs in any runtime, on the built package. It reports, and the test judges.

/** `cases` are [parameters with hex strings, length]. Every message is a prefix of `bytes`. */
export async function everyShader({ defineCrc, createGpuEngine }, bytes, cases, plans) {
  const values = [];
  for (const plan of plans) {
    const engine = await createGpuEngine({ plan });
    const { device } = engine;
    const buffer = device.createBuffer({ size: bytes.length + 4, usage: 0x8c });
    device.queue.writeBuffer(buffer, 4, bytes);
    for (const [{ width, refin, refout, ...bits }, size] of cases) {
      const crc = defineCrc({
        width,
        refin,
        refout,
        poly: BigInt(bits.poly),
        init: BigInt(bits.init),
        xorout: BigInt(bits.xorout),
      });
      const message = bytes.subarray(0, size);
      const rest = message.subarray(100);
      const found = [
        await engine.checksum(crc, message),
        await engine.checksum(crc, { buffer, offset: 4, size }, { kernel: 'tiled' }),
        (await engine.batch(crc, ['a', message]))[1],
        await recorded(engine, crc, { buffer, offset: 4, size }),
      ];
      for (const reduction of ['host', 'sequential', 'paired']) {
        found.push(crc(rest, await engine.checksum(crc, message.subarray(0, 100), { kernel: 'position', reduction })));
      }
      values.push(found.map(String));
    }
    engine.destroy();
  }
  return values;
}

async function recorded(engine, crc, source) {
  const { device } = engine;
  const target = device.createBuffer({ size: 16, usage: 0x9 });
  const encoder = device.createCommandEncoder();
  (await engine.prepare(crc)).record(encoder, source, target);
  device.queue.submit([encoder.finish()]);
  await target.mapAsync(1);
  const [low, high] = new BigUint64Array(target.getMappedRange());
  return low | (high << 64n);
}
