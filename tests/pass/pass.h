/* Render pass objects in few words. Every attachment stays in the GENERAL layout. */
#pragma once

#include "draw/cells.h"

#define GENERAL VK_IMAGE_LAYOUT_GENERAL
#define LOAD_OP(name) VK_ATTACHMENT_LOAD_OP_##name
#define UNUSED VK_ATTACHMENT_UNUSED
#define REFERENCES(...) ((VkAttachmentReference[]){__VA_ARGS__})
#define REF(index)                                                                                 \
    {                                                                                              \
        index, GENERAL                                                                             \
    }
#define REF2(index, ...)                                                                           \
    INFO(AttachmentReference2, .attachment = (index), .layout = GENERAL, __VA_ARGS__)
#define SUBPASS_INPUT(binding, kind)                                                               \
    "layout(input_attachment_index = " #binding ", binding = " #binding ") uniform " #kind         \
    " input" #binding ";"

struct attachment {
    struct image image;
    VkAttachmentLoadOp load;
    VkClearValue clear;
};

struct pass {
    VkRenderPass handle;
    VkFramebuffer framebuffer;
    uint32_t attachment_count;
    VkClearValue clears[8];
};

/* Each subpass depends on the one before it, and on itself. */
struct pass make_pass(const void *next, uint32_t attachment_count,
                      const struct attachment *attachments, uint32_t subpass_count,
                      const VkSubpassDescription *subpasses);
#define ATTACHMENTS(...) COUNTED(struct attachment, __VA_ARGS__)
#define SUBPASSES(...) COUNTED(VkSubpassDescription, __VA_ARGS__)

#define WHOLE_AREA ((VkRect2D){{0, 0}, {4, 4}})
void begin_pass(const struct pass *pass, VkRect2D area, VkSubpassContents contents);
void next_subpass(void);
void end_pass(void);
/* Inside a subpass, makes colour writes visible to its own input attachments. */
void feedback_barrier(void);
