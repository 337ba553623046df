#include "layout/arial.h"

#include "util/mem.h"

#define EM 1000
#define DIGIT_WIDTH 556 /* and that of every character not listed */

/* From the space on. */
static const short widths[] = {
	278, 278, 355, 556, 556, 889, 667, 191, 333,  333, 389, 584, //   ! " # $ % & ' ( ) * +
	278, 333, 278, 278, 556, 556, 556, 556, 556,  556, 556, 556, // , - . / 0 1 2 3 4 5 6 7
	556, 556, 278, 278, 584, 584, 584, 556, 1015, 667, 667, 722, // 8 9 : ; < = > ? @ A B C
	722, 667, 611, 778, 722, 278, 500, 667, 556,  833, 722, 778, // D E F G H I J K L M N O
	667, 778, 722, 667, 611, 722, 667, 944, 667,  667, 611, 278, // P Q R S T U V W X Y Z [
	278, 278, 469, 556, 333, 556, 556, 500, 556,  556, 278, 556, // \ ] ^ _ ` a b c d e f g
	556, 222, 222, 500, 222, 833, 556, 556, 556,  556, 333, 500, // h i j k l m n o p q r s
	278, 556, 500, 722, 500, 500, 500, 334, 260,  334, 584,	     // t u v w x y z { | } ~
};

static int advance(char character)
{
	size_t index = (size_t)(character - ' ');

	return index < ARRAY_SIZE(widths) ? widths[index] : DIGIT_WIDTH;
}

int arial_width(const char *ascii, size_t length, int size)
{
	int total = 0;

	/* A bitmap font advances by whole pixels. */
	for (size_t i = 0; i < length; i++)
		total += (advance(ascii[i]) * size + EM / 2) / EM;
	return total;
}
