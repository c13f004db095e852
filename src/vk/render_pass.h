/* Render passes, kept in the shape of the dynamic renderings that they are lowered onto. */
#pragma once

#include "stream/commands.h"
#include "vk/image.h"

/* The clear_views are those in which this is the first use of an attachment that is cleared. */
struct attachment_use {
    uint32_t attachment; /* or VK_ATTACHMENT_UNUSED */
    uint32_t clear_views;
    bool discards_before, discards_after;
};

struct subpass {
    uint32_t view_mask;
    VkFormat formats[ATTACHMENT_COUNT];
    struct attachment_use targets[ATTACHMENT_COUNT];
    struct attachment_use resolves[ATTACHMENT_COUNT];
    VkResolveModeFlagBits resolve_modes[ATTACHMENT_COUNT];
    bool reads_own_depth;  /* its depth and stencil attachment is an input attachment too */
    VkAccessFlags2 access; /* that its dependencies make earlier work visible to */
};

struct render_pass {
    VkAccessFlags2 access_after;
    uint32_t attachment_count;
    uint32_t subpass_count;
    struct subpass subpasses[];
};

struct framebuffer {
    uint32_t layers;
    uint32_t view_count; /* 0 if it is imageless */
    VkImageView views[];
};

DEFINE_HANDLE(render_pass, VkRenderPass)
DEFINE_HANDLE(framebuffer, VkFramebuffer)
