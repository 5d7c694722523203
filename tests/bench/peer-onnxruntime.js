// The benchmark's ONNX Runtime peer. bench.py starts it, with the package on NODE_PATH.
// Usage: peer-onnxruntime.js forward FOLDER INPUT THREADS
'use strict';

const fs = require('fs');
const path = require('path');
const readline = require('readline');

const ABSENT = 77;


function loadRuntime() {
  try {
    require.resolve('onnxruntime-node');
  } catch {
    process.exit(ABSENT);
  }
  return require('onnxruntime-node');
}

// A version 1 .npy file gives its header's length at byte 8.
function firstSample(ort, file) {
  const bytes = fs.readFileSync(file);
  const headerEnd = 10 + bytes.readUInt16LE(8);
  const shape = bytes.toString('latin1', 10, headerEnd).match(/\((.*)\)/)[1].match(/\d+/g);
  const dims = [1, ...shape.slice(1).map(Number)];
  const start = bytes.byteOffset + headerEnd;
  const end = start + 4 * dims.reduce((product, length) => product * length);
  return new ort.Tensor('float32', new Float32Array(bytes.buffer.slice(start, end)), dims);
}

async function main([, folder, input, threads]) {
  const ort = loadRuntime();
  const session = await ort.InferenceSession.create(path.join(folder, 'network.onnx'), {
    graphOptimizationLevel: 'all',
    executionMode: 'sequential',
    intraOpNumThreads: Number(threads),
    interOpNumThreads: 1,
  });
  const feeds = {[session.inputNames[0]]: firstSample(ort, path.join(folder, input))};

  const logits = Array.from((await session.run(feeds))[session.outputNames[0]].data);
  console.log(JSON.stringify({versions: `ONNX Runtime ${ort.env.versions.node}`, results: {logits}}));
  for await (const request of readline.createInterface({input: process.stdin})) {
    const endMs = performance.now() + 1000 * Number(request);
    const times = [];
    do {
      const startMs = performance.now();
      await session.run(feeds);
      times.push((performance.now() - startMs) / 1000);
    } while (performance.now() < endMs);
    console.log(JSON.stringify({times_s: times}));
  }
}

main(process.argv.slice(2));
