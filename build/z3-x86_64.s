# The machine code of the Z3 stubs that z3.rs generates.

.macro jump_through slot
    lea \slot(%rip), %r11
    jmp *(%r11)
.endm

# Every slot starts out pointing here, with its own address in r11. Keeps the argument registers,
# has all slots filled, and jumps through the slot again. Z3 takes no vectors wider than a double.
.text
bind:
    .irp register, r11, rdi, rsi, rdx, rcx, r8, r9
    push %\register
    .endr
    sub $64, %rsp
    .irp n, 0, 1, 2, 3, 4, 5, 6, 7
    movsd %xmm\n, 8*\n(%rsp)
    .endr
    call netrep_z3_bind@PLT
    .irp n, 0, 1, 2, 3, 4, 5, 6, 7
    movsd 8*\n(%rsp), %xmm\n
    .endr
    add $64, %rsp
    .irp register, r9, r8, rcx, rdx, rsi, rdi, r11
    pop %\register
    .endr
    jmp *(%r11)
