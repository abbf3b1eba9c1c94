"""Trains a small network on the CPU, with gloo. Each worker prints its rank and its host, and rank 0 the time.

    train.py [--stages N] [--steps N] [--width N] [--batch N]

The workers form a pipeline of that many stages, and the rest of them are copies for data parallelism. They are
numbered as Megatron-LM does, with the copies of one stage side by side.
"""
import argparse
import socket
import time

import torch
import torch.distributed as dist

parser = argparse.ArgumentParser()
for name, usual in ("stages", 1), ("steps", 10), ("width", 256), ("batch", 8):
    parser.add_argument(f"--{name}", type=int, default=usual)
options = parser.parse_args()

torch.set_num_threads(1)
dist.init_process_group("gloo")
rank, copies = dist.get_rank(), dist.get_world_size() // options.stages
stage = rank // copies
groups = [dist.new_group(range(each * copies, (each + 1) * copies)) for each in range(options.stages)]
layer = torch.nn.parallel.DistributedDataParallel(torch.nn.Linear(options.width, options.width), process_group=groups[stage])
optimiser = torch.optim.SGD(layer.parameters(), lr=0.01)


def train_step() -> None:
    inputs = torch.randn(options.batch, options.width)
    if stage > 0:
        dist.recv(inputs, rank - copies)
    outputs = layer(inputs.requires_grad_())
    if stage == options.stages - 1:
        outputs.square().mean().backward()
    else:
        gradient = torch.empty_like(outputs)
        dist.send(outputs.detach(), rank + copies)
        dist.recv(gradient, rank + copies)
        outputs.backward(gradient)
    if stage > 0:
        dist.send(inputs.grad, rank - copies)
    optimiser.step()
    optimiser.zero_grad()


dist.barrier()
began = time.perf_counter()
for _ in range(options.steps):
    train_step()
dist.barrier()
print(f"{rank} {socket.gethostname()}\n", end="", flush=True)
if rank == 0:
    print(f"{time.perf_counter() - began:.2f} seconds for {options.steps} steps\n", end="", flush=True)
dist.destroy_process_group()
