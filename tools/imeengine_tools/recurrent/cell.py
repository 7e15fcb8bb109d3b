"""The recurrent layer: an LSTM with coupled gates and a projection, as keyboards on phones use.

    write, read, value = sigmoid, sigmoid and tanh of (from the word + output · recurrent weights)
    memory += write × (value − memory)
    output = (read × memory) · projection

A step reads half the weights of torch's LSTM with as many units, which is what conversion waits for. The
gradient is written out, since autograd would multiply for the weights at each step and not once for all.
"""

from collections.abc import Callable
from typing import Any

import torch
from torch import Tensor

GATES = 3


class _Recurrence(torch.autograd.Function):
    @staticmethod
    def forward(
        context: Any, gates: Tensor, output: Tensor, memory: Tensor, recurrent: Tensor, projection: Tensor
    ) -> tuple[Tensor, Tensor]:
        steps = len(gates)
        gates = gates.detach()  # it is overwritten with the gates' values
        outputs, memories = (first.new_empty(steps + 1, *first.shape) for first in (output, memory))
        outputs[0], memories[0] = output, memory
        shown = torch.empty_like(memories[1:])
        for step in range(steps):
            write, read, value = gates[step].addmm_(outputs[step], recurrent).chunk(GATES, dim=1)
            torch.lerp(memories[step], value.tanh_(), write.sigmoid_(), out=memories[step + 1])
            torch.mul(read.sigmoid_(), memories[step + 1], out=shown[step])
            torch.mm(shown[step], projection, out=outputs[step + 1])
        context.save_for_backward(gates, outputs, memories, shown, recurrent, projection)
        context.mark_non_differentiable(last_memory := memories[-1].clone())
        return outputs[1:], last_memory

    @staticmethod
    def backward(context: Any, *gradients: Tensor) -> tuple[Tensor, None, None, Tensor, Tensor]:
        """A name that begins with d is the gradient of what follows it."""
        gates, outputs, memories, shown, recurrent, projection = context.saved_tensors
        through_sigmoid, through_tanh = torch.ops.aten.sigmoid_backward, torch.ops.aten.tanh_backward
        d_outputs, d_memory = gradients[0].clone(), torch.zeros_like(memories[0])
        for step in reversed(range(len(gates))):  # each gate's gradient takes its place
            write, read, value = gates[step].chunk(GATES, dim=1)
            d_shown = d_outputs[step] @ projection.T
            d_memory.addcmul_(d_shown, read)
            d_value = d_memory * write
            through_sigmoid(d_shown.mul_(memories[step + 1]), read, grad_input=read)
            through_sigmoid((value - memories[step]).mul_(d_memory), write, grad_input=write)
            through_tanh(d_value, value, grad_input=value)
            d_memory -= d_value
            if step:
                d_outputs[step - 1].addmm_(gates[step], recurrent.T)
        d_recurrent = outputs[:-1].flatten(0, 1).T @ gates.flatten(0, 1)
        return gates, None, None, d_recurrent, shown.flatten(0, 1).T @ d_outputs.flatten(0, 1)


run_layer: Callable[[Tensor, Tensor, Tensor, Tensor, Tensor], tuple[Tensor, Tensor]] = _Recurrence.apply
"""Takes what the words add to the gates, as [time, lane, gate and unit], and overwrites that; the output and
memory so far; and the two matrices. Returns the output after each word, and the last memory."""
